package io.quorate.construction.internal.local;

import static io.quorate.construction.internal.local.LocalObjectTest.increment;
import static io.quorate.construction.internal.local.TestThreads.onAnotherThread;
import static io.quorate.construction.internal.local.TestThreads.runAll;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

/** What a local object costs in steps and in memory, counted. */
class LocalObjectCostTest {
  private final LocalCells<Integer> cells = LocalCells.holding(0);
  private final SharedObject<Integer> counter = new LocalObject<>(cells, pauses -> {});

  private final StringBuilder steps = new StringBuilder();
  private final SharedObject<Integer> watched =
      new LocalObject<>(
          InstrumentedRegister.instrument(cells, () -> steps.append('r'), () -> steps.append('W')),
          pauses -> steps.append('.'));

  @Test
  void aColdUpdateWritesTwiceAndAWarmOneOnce() {
    assertThat(stepsOf(() -> increment(watched))).isEqualTo("rrrrrrWrrrWr");
    assertThat(stepsOf(() -> increment(watched))).isEqualTo("rrrrWr");
  }

  @Test
  void readsAndUnchangedStatesWriteNothing() {
    onAnotherThread(() -> increment(counter));

    assertThat(stepsOf(watched::read)).isEqualTo("rr");
    assertThat(stepsOf(() -> watched.invoke(n -> Transition.to(n, n)))).isEqualTo("rr");
  }

  @Test
  void aReadDoesNotWaitForATicketThatHasOnlyEntered() {
    increment(counter);
    cells.enter(cells.race().read().next(null, 0, false));

    assertThat(stepsOf(watched::read)).isEqualTo("rr");
  }

  @Test
  void readsAllocateNothing() {
    ThreadMXBean jvm = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int reads = 100_000;
    increment(counter);
    long sum = counter.read();

    long before = jvm.getCurrentThreadAllocatedBytes();
    for (int i = 1; i < reads; i++) {
      sum += counter.read();
    }
    long allocated = jvm.getCurrentThreadAllocatedBytes() - before;

    assertThat(sum).isEqualTo(reads);
    assertThat(allocated / reads).as("bytes for each read").isZero();
  }

  @Test
  void aMillionUpdatesLeaveNoMoreBehindThanAThousand() {
    int threads = 4;
    for (int updates : new int[] {1_000, 1_000_000}) {
      Runnable share =
          () -> {
            for (int i = 0; i < updates / threads; i++) {
              increment(counter);
              if (cells.proposal().read().receipts().size() > threads) {
                throw new AssertionError("more receipts than calls under way");
              }
            }
          };
      runAll(Thread::new, threads, share);
      increment(counter);

      assertThat(cells.proposal().read().receipts()).isEmpty();
    }
    assertThat(counter.read()).isEqualTo(1_001_002);
  }

  @Test
  void oldStatesAreCollected() {
    SharedObject<Object> shared = SharedObject.local(new Object());
    List<WeakReference<Object>> replaced = new ArrayList<>();
    Runnable replace =
        () -> replaced.add(shared.invoke(s -> Transition.to(new Object(), new WeakReference<>(s))));

    for (int i = 0; i < 10; i++) {
      replace.run();
      replace.run();
      onAnotherThread(replace);
    }

    assertCollected(replaced);
    assertThat(shared.read()).isNotNull();
  }

  @Test
  void platformThreadsThatEndLeaveNothingBehind() {
    assertNothingIsLeftBy(Thread::new, 200);
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void virtualThreadsThatEndLeaveNothingBehind() throws ReflectiveOperationException {
    assertNothingIsLeftBy(TestThreads.virtual(), 20_000);
  }

  private void assertNothingIsLeftBy(ThreadFactory factory, int threads) {
    SharedObject<Integer> backingOff = SharedObject.local(0);
    Runnable work =
        () -> IntStream.range(0, 10).forEach(i -> increment(i % 2 == 0 ? counter : backingOff));

    assertCollected(runAll(factory, threads, work).stream().map(WeakReference::new).toList());

    assertThat(increment(backingOff)).isEqualTo(5 * threads);
    assertThat(increment(counter)).isEqualTo(5 * threads);
    assertThat(cells.proposal().read().receipts()).isEmpty();
  }

  private static void assertCollected(List<? extends WeakReference<?>> references) {
    for (int i = 0; i < 200 && references.stream().anyMatch(r -> !r.refersTo(null)); i++) {
      System.gc();
    }
    assertThat(references).isNotEmpty().allMatch(r -> r.refersTo(null));
  }

  private String stepsOf(Runnable call) {
    steps.setLength(0);
    call.run();
    return steps.toString();
  }
}
