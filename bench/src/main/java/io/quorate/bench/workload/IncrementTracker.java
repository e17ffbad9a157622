package io.quorate.bench.workload;

import io.quorate.bench.result.StateCheck;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts the increments of a counter, to check its final total. An attempt that got no answer may
 * or may not have been applied.
 */
final class IncrementTracker {
  private final LongAdder attempted = new LongAdder();
  private final LongAdder applied = new LongAdder();
  private final LongAdder refused = new LongAdder();

  void attempt() {
    attempted.increment();
  }

  boolean answer(boolean wasApplied) {
    (wasApplied ? applied : refused).increment();
    return wasApplied;
  }

  StateCheck check(long total) {
    long unknown = attempted.sum() - applied.sum() - refused.sum();
    return StateCheck.that(
        total >= applied.sum() && total <= applied.sum() + unknown,
        "the counter is at %,d after %,d increments and %,d unknown",
        total,
        applied.sum(),
        unknown);
  }
}
