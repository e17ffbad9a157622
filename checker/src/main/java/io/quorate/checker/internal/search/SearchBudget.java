package io.quorate.checker.internal.search;

import java.time.Duration;

/**
 * The time and memory that a search may use.
 *
 * @param deadline on the scale of {@link System#nanoTime}
 * @param bytes of memory
 */
public record SearchBudget(long deadline, long bytes) {
  private static final long HALF_THE_HEAP = Runtime.getRuntime().maxMemory() / 2;
  private static final Duration MAX_TIME = Duration.ofDays(36_500);

  /** Returns a budget whose time starts now. */
  public static SearchBudget of(Duration time, long bytes) {
    long nanos = (time.compareTo(MAX_TIME) < 0 ? time : MAX_TIME).toNanos();
    return new SearchBudget(System.nanoTime() + nanos, Math.min(bytes, HALF_THE_HEAP));
  }

  /** Divides the time that is left into equal parts, and returns a budget with one of them. */
  SearchBudget share(int parts) {
    long now = System.nanoTime();
    return new SearchBudget(now + (deadline - now) / parts, bytes);
  }

  boolean expired() {
    return System.nanoTime() - deadline >= 0 || Thread.currentThread().isInterrupted();
  }
}
