package io.quorate.construction.internal.local;

import static io.quorate.construction.internal.local.TestThreads.onAnotherThread;
import static io.quorate.construction.internal.local.TestThreads.runAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalObjectTest {
  private final SharedObject<Integer> counter = SharedObject.local(0);

  static int increment(SharedObject<Integer> counter) {
    return counter.invoke(n -> Transition.to(n + 1, n));
  }

  @ParameterizedTest(name = "backing off: {0}")
  @ValueSource(booleans = {true, false})
  void contendedUpdatesTakeEffectExactlyOnce(boolean backingOff) {
    SharedObject<Integer> shared =
        backingOff ? counter : new LocalObject<>(LocalCells.holding(0), pauses -> {});
    int threads = 8;
    int each = 20_000;
    AtomicIntegerArray timesReturned = new AtomicIntegerArray(threads * each);

    runAll(
        Thread::new,
        threads,
        () -> {
          for (int i = 0; i < each; i++) {
            timesReturned.incrementAndGet(increment(shared));
          }
        });

    assertThat(shared.read()).isEqualTo(threads * each);
    assertThat(IntStream.range(0, threads * each).map(timesReturned::get).distinct())
        .containsExactly(1);
  }

  @Test
  void anErrorFromARepeatedRunReachesTheCallerUnwrapped() {
    Error failure = new StackOverflowError();

    assertThatThrownBy(
            () ->
                counter.invoke(
                    n -> {
                      if (n > 0) {
                        throw failure;
                      }
                      onAnotherThread(() -> increment(counter));
                      return Transition.to(100, n);
                    }))
        .isSameAs(failure);

    assertThat(counter.read()).isEqualTo(1);
  }

  @Test
  void aSlowOperationIsNotStarvedByQuickOnes() {
    AtomicBoolean done = new AtomicBoolean();
    AtomicInteger quickCalls = new AtomicInteger();
    CompletableFuture<Void> quick =
        CompletableFuture.runAsync(
            () -> {
              while (!done.get()) {
                increment(counter);
                quickCalls.incrementAndGet();
              }
            },
            task -> new Thread(task).start());

    try {
      while (quickCalls.get() == 0) {
        Thread.onSpinWait();
      }
      for (int i = 0; i < 5; i++) {
        counter.invoke(
            n -> {
              LockSupport.parkNanos(3_000_000);
              return Transition.to(n + 1, n);
            });
      }
    } finally {
      done.set(true);
    }

    quick.join();
    assertThat(counter.read()).isEqualTo(quickCalls.get() + 5);
  }

  @Test
  void anUncontendedOperationRunsOnceEvenOnANewThread() {
    AtomicInteger runs = new AtomicInteger();
    Runnable update = () -> counter.invoke(n -> Transition.to(n + 1, runs.incrementAndGet()));

    update.run();
    update.run();
    onAnotherThread(update);

    assertThat(runs).hasValue(3);
  }

  @ParameterizedTest(name = "warm: {0}")
  @ValueSource(booleans = {true, false})
  void anOperationThatUpdatesItsOwnObjectIsRefused(boolean warm) {
    if (warm) {
      increment(counter);
    }

    assertThatIllegalStateException()
        .isThrownBy(() -> counter.invoke(n -> Transition.to(-1, increment(counter))))
        .withMessageContaining("must not update the object it runs on");

    assertThat(increment(counter)).isPositive();
  }

  @Test
  void nullsAreRefusedByName() {
    assertThatNullPointerException()
        .isThrownBy(() -> SharedObject.local(null))
        .withMessageContaining("state");
    assertThatNullPointerException()
        .isThrownBy(() -> counter.invoke(null))
        .withMessage("operation");
    assertThatNullPointerException()
        .isThrownBy(() -> counter.invoke(n -> null))
        .withMessageContaining("returned null");
    assertThat(counter.<Object>invoke(n -> Transition.to(n + 1, null))).isNull();
  }
}
