package io.quorate.bench.load;

import io.quorate.bench.driver.Waits;
import io.quorate.bench.result.Errors;

/** Counts failed calls, and keeps the first one's cause. */
final class Failures {
  private long count;
  private String first = "";

  synchronized void add(Throwable failure) {
    if (count++ == 0) {
      first = Waits.describe(failure);
    }
  }

  synchronized Errors errors() {
    return new Errors(count, first);
  }
}
