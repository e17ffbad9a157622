package io.quorate.client.internal.call;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;

/** Turns users' waits and timeouts into nanoseconds, as {@code java.util.concurrent} does. */
public final class Waits {
  /** A century: longer than any process runs, and short enough that two of them add up safely. */
  public static final long FOR_EVER = Duration.ofDays(100 * 365).toNanos();

  private Waits() {}

  /** A negative wait counts as zero, and a huge one as {@link #FOR_EVER}. */
  public static long toNanos(Duration wait) {
    return Math.max(0, Math.min(NANOSECONDS.convert(requireNonNull(wait, "wait")), FOR_EVER));
  }
}
