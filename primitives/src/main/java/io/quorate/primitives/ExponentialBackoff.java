package io.quorate.primitives;

import io.quorate.primitives.internal.Backoff;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * Random pauses that double with each failure. An obstruction-free algorithm finishes only when a
 * process runs alone for long enough, and these pauses make that happen with probability 1.
 *
 * <p>An instance is immutable and safe for many threads: each caller counts its own failures. A
 * pause waits for time to pass, never for another thread, and touches no shared memory.
 *
 * <p>Source: Lozes, <i>Programmes non-bloquants et logique de séparation</i>.
 */
public final class ExponentialBackoff {
  /** Parking for less than this oversleeps several times over. */
  private static final long SHORTEST_PARK_NANOS = 10_000;

  private static final Duration LONGEST_ALLOWED = Duration.ofDays(1);

  private final long firstNanos;
  private final long longestNanos;

  /** Starts with pauses of up to {@code first}, and stops doubling at {@code longest}. */
  public ExponentialBackoff(Duration first, Duration longest) {
    if (first.isNegative() || first.isZero()) {
      throw new IllegalArgumentException("the first pause must be positive, but is " + first);
    }
    if (longest.compareTo(first) < 0 || longest.compareTo(LONGEST_ALLOWED) > 0) {
      throw new IllegalArgumentException(
          "the longest pause must be from " + first + " to one day, but is " + longest);
    }
    this.firstNanos = first.toNanos();
    this.longestNanos = longest.toNanos();
  }

  /**
   * Pauses for between a half and the whole of {@code min(first * 2^earlierPauses, longest)}. An
   * interrupt stays set and does not shorten the pause, or interrupted threads could collide for
   * ever.
   */
  @SuppressWarnings("ThreadPriorityCheck") // The clock ends the pause, whatever yield does.
  public void pause(int earlierPauses) {
    long nanos = drawNanos(earlierPauses);
    long end = System.nanoTime() + nanos;
    for (long left = nanos; left > 0; left = end - System.nanoTime()) {
      if (left < SHORTEST_PARK_NANOS) {
        Thread.onSpinWait();
      } else if (Thread.currentThread().isInterrupted()) {
        Thread.yield(); // Parking would return at once.
      } else {
        LockSupport.parkNanos(left);
      }
    }
  }

  long drawNanos(int earlierPauses) {
    if (earlierPauses < 0) {
      throw new IllegalArgumentException("a count of pauses cannot be " + earlierPauses);
    }
    return Backoff.halfJitter(
        ThreadLocalRandom.current(), Backoff.window(firstNanos, earlierPauses, longestNanos));
  }
}
