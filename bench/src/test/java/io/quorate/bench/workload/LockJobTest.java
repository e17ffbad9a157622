package io.quorate.bench.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.bench.driver.Mutex;
import io.quorate.bench.result.StateCheck;
import java.util.Collections;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LockJobTest {
  private final AtomicLong tokens = new AtomicLong();
  private volatile boolean jammed;

  @Test
  void correctLockPasses() {
    StateCheck check = contend(new Semaphore(1), () -> OptionalLong.of(tokens.incrementAndGet()));
    assertThat(check)
        .isEqualTo(
            new StateCheck(true, "of 9 holders, 0 met another; of 9 tokens, 0 did not rise"));
  }

  @Test
  void lockNeedsNoTokens() {
    assertThat(contend(new Semaphore(1), OptionalLong::empty).passed()).isTrue();
  }

  @Test
  void tokenThatComesTwiceIsNoticed() {
    StateCheck check =
        contend(new Semaphore(1), () -> OptionalLong.of(Math.min(8, tokens.incrementAndGet())));
    assertThat(check.passed()).isFalse();
    assertThat(check.detail()).endsWith("1 did not rise");
  }

  @Test
  void secondHolderIsNoticed() {
    try (Job job = job(new Semaphore(2), OptionalLong::empty)) {
      // A busy machine may keep the threads apart for some rounds.
      assertThat(Stream.generate(job::check).limit(500).anyMatch(c -> !c.passed())).isTrue();
    }
  }

  @Test
  void lockThatStaysTakenFailsTheCallsAndTheCheck() {
    try (Job job = job(new Semaphore(1), OptionalLong::empty)) {
      jammed = true;
      assertThatThrownBy(job.call(0)::join).hasCauseInstanceOf(TimeoutException.class);
      assertThat(job.check())
          .isEqualTo(new StateCheck(false, "a contender's last turn failed: jammed"));
    }
  }

  private StateCheck contend(Semaphore permits, Supplier<OptionalLong> token) {
    try (Job job = job(permits, token)) {
      Stream.of(0, 1, 2).map(job::call).toList().forEach(CompletableFuture::join);
      return job.check();
    }
  }

  private Job job(Semaphore permits, Supplier<OptionalLong> token) {
    Mutex mutex =
        new Mutex() {
          @Override
          public OptionalLong acquire() throws InterruptedException, TimeoutException {
            if (jammed) {
              throw new TimeoutException("jammed");
            }
            permits.acquire();
            return token.get();
          }

          @Override
          public void release() {
            permits.release();
          }
        };
    return new LockJob(Collections.nCopies(3, mutex));
  }
}
