package io.quorate.primitives.internal;

import java.util.random.RandomGenerator;

/** The arithmetic of randomised exponential back-off. Each user chooses its own limits. */
public final class Backoff {
  private Backoff() {}

  /** The first window, doubled for each failure, and no more than the largest. */
  public static long window(long firstNanos, int failures, long maxNanos) {
    boolean overflows = failures >= Long.numberOfLeadingZeros(firstNanos);
    return overflows ? maxNanos : Math.min(firstNanos << failures, maxNanos);
  }

  /** A delay anywhere in the window. This parts rivals soonest. */
  public static long fullJitter(RandomGenerator random, long windowNanos) {
    return random.nextLong(windowNanos + 1);
  }

  /** A delay in the second half of the window, for when trying again at once is of no use. */
  public static long halfJitter(RandomGenerator random, long windowNanos) {
    return windowNanos - windowNanos / 2 + fullJitter(random, windowNanos / 2);
  }
}
