package io.quorate.client.internal.lock;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * A lease as its owner times it, on the loop's clock.
 *
 * @param id the id of its entry in a lock, or 0 for a queue's claim
 * @param token the fencing token, or 0 while the entry waits
 * @param sentAt when the latest join or renewal that is known to have succeeded was sent
 */
public record LeaseGrant(long id, long token, long leaseNanos, long sentAt) {
  /**
   * Nobody can end the lease before its whole length has passed since {@code sentAt}. The last
   * fifth is for clocks that run at different rates, and for the holder to stop.
   */
  long validUntil() {
    return sentAt + leaseNanos / 5 * 4;
  }

  long renewalDue() {
    return sentAt + leaseNanos / 4;
  }

  /** The pause after a renewal that failed. */
  long retryNanos() {
    return Math.min(leaseNanos / 50, MILLISECONDS.toNanos(100));
  }

  LeaseGrant withToken(long granted) {
    return new LeaseGrant(id, granted, leaseNanos, sentAt);
  }

  LeaseGrant renewedAt(long time) {
    return new LeaseGrant(id, token, leaseNanos, time);
  }
}
