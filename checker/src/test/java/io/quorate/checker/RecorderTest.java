package io.quorate.checker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.tuple;

import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecorderTest {
  @Test
  void keepsTheOrderOfEventsWhenTheClockRunsBackwards() {
    AtomicLong clock = new AtomicLong(100);
    Recorder<String, Integer> recorder = new Recorder<>(clock::getAndDecrement);
    var first = recorder.begin(1, "a");
    recorder.begin(2, "b").failed();
    first.ok(7);
    recorder.begin(3, "never settled");

    assertThat(recorder.history())
        .extracting(Call::line, Call::outcome, Call::output, Call::start, Call::end)
        .containsExactly(
            tuple(1, Outcome.OK, 7, 100L, 103L),
            tuple(2, Outcome.FAILED, null, 101L, 102L),
            tuple(3, Outcome.UNKNOWN, null, 104L, 104L));
    assertThatIllegalStateException().isThrownBy(first::failed);
  }

  @Test
  void recordsFromManyThreads() throws InterruptedException {
    Recorder<Op, Object> recorder = new Recorder<>();
    AtomicLong counter = new AtomicLong();
    Runnable work =
        () -> {
          for (int i = 0; i < 1_000; i++) {
            var call = recorder.begin(Thread.currentThread().getName(), Op.of("add", 1));
            call.ok(counter.incrementAndGet());
          }
        };
    var threads = IntStream.range(0, 4).mapToObj(i -> new Thread(work)).toList();
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
    assertThat(recorder.history()).hasSize(4_000);
    assertThat(Checker.of(Models.counter()).check(recorder.history()).isConsistent()).isTrue();
  }
}
