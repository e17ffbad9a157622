package io.quorate.bench.load;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.result.ErrorSummary;

/** Counts failed calls, and keeps the first one's cause. */
final class FailureCounter {
  private long count;
  private String first = "";

  synchronized void add(Throwable failure) {
    if (count++ == 0) {
      first = BoundedWaits.describe(failure);
    }
  }

  synchronized ErrorSummary errors() {
    return new ErrorSummary(count, first);
  }
}
