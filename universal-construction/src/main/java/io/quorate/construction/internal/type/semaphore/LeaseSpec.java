package io.quorate.construction.internal.type.semaphore;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.cell.Limits;
import java.time.Duration;

/** What a client asks of a lock, a semaphore or an election. The factories check it. */
public record LeaseSpec(String type, int permits, int leaseMillis, String value) {
  public static final Duration DEFAULT_LEASE = Duration.ofSeconds(10);

  private static final Duration MIN_LEASE = Duration.ofMillis(100);
  private static final Duration MAX_LEASE = Duration.ofDays(1);
  private static final int MAX_PERMITS = 1024;
  private static final int MAX_VALUE_BYTES = 512;
  private static final int MAX_LABEL_BYTES = 128;

  public static LeaseSpec lock(Duration lease) {
    return new LeaseSpec(SemaphoreType.LOCK, 1, millisOf(lease), "");
  }

  public static LeaseSpec semaphore(int permits, Duration lease) {
    if (permits < 1 || permits > MAX_PERMITS) {
      throw new IllegalArgumentException(
          "a semaphore has 1 to " + MAX_PERMITS + " permits, not " + permits);
    }
    return new LeaseSpec(SemaphoreType.SEMAPHORE, permits, millisOf(lease), "");
  }

  public static LeaseSpec election(Duration lease) {
    return new LeaseSpec(SemaphoreType.ELECTION, 1, millisOf(lease), "");
  }

  public static LeaseSpec session(Duration lease) {
    return new LeaseSpec(SemaphoreType.SESSION, 1, millisOf(lease), "");
  }

  /** Returns the text if it may be the label of a holder or a waiter. */
  public static String checkLabel(String label) {
    return Limits.checkText("label", requireNonNull(label, "label"), MAX_LABEL_BYTES);
  }

  /** Checks a spec that has come from another process. */
  public static LeaseSpec checked(String type, int permits, int leaseMillis, String value) {
    if (!SemaphoreType.NAMES.contains(type)) {
      throw new IllegalArgumentException("that is no type of lock");
    }
    LeaseSpec limits = semaphore(permits, Duration.ofMillis(leaseMillis));
    return new LeaseSpec(type, limits.permits, limits.leaseMillis, "").withValue(value);
  }

  public LeaseSpec withValue(String text) {
    Limits.checkText("candidate's value", requireNonNull(text, "value"), MAX_VALUE_BYTES);
    return new LeaseSpec(type, permits, leaseMillis, text);
  }

  public long leaseNanos() {
    return MILLISECONDS.toNanos(leaseMillis);
  }

  private static int millisOf(Duration lease) {
    if (requireNonNull(lease, "lease").compareTo(MIN_LEASE) < 0 || lease.compareTo(MAX_LEASE) > 0) {
      throw new IllegalArgumentException("the lease must be at least 100 ms and at most 24 hours");
    }
    return (int) lease.toMillis();
  }
}
