package io.quorate.checker.internal.search;

import java.time.Duration;

/**
 * What a search may spend.
 *
 * @param deadline on the scale of {@link System#nanoTime}
 * @param bytes of memory
 */
public record Budget(long deadline, long bytes) {
  private static final long HALF_THE_HEAP = Runtime.getRuntime().maxMemory() / 2;
  private static final Duration FOR_EVER = Duration.ofDays(36_500);

  /** Returns a budget whose time starts now. */
  public static Budget of(Duration time, long bytes) {
    long nanos = (time.compareTo(FOR_EVER) < 0 ? time : FOR_EVER).toNanos();
    return new Budget(System.nanoTime() + nanos, Math.min(bytes, HALF_THE_HEAP));
  }

  /** Returns a budget with one of so many equal parts of the time that is left. */
  Budget share(int parts) {
    long now = System.nanoTime();
    return new Budget(now + (deadline - now) / parts, bytes);
  }

  boolean expired() {
    return System.nanoTime() - deadline >= 0 || Thread.currentThread().isInterrupted();
  }
}
