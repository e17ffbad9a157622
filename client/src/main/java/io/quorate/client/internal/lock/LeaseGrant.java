package io.quorate.client.internal.lock;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * A lease, as its claimant counts it.
 *
 * @param token 0 while it waits
 * @param sentAt when its latest confirmed renewal was sent, on the loop's clock
 */
public record LeaseGrant(long id, long token, long leaseNanos, long sentAt) {
  /**
   * Nobody can end the lease before its whole length has passed since {@code sentAt}. The last
   * fifth is for clocks that run at different rates, and for the holder to stop.
   */
  public long validUntil() {
    return sentAt + leaseNanos / 5 * 4;
  }

  long renewalDue() {
    return sentAt + leaseNanos / 4;
  }

  /** The pause after a renewal that failed. */
  long retryNanos() {
    return Math.min(leaseNanos / 50, MILLISECONDS.toNanos(100));
  }

  LeaseGrant renewedAt(long time) {
    return new LeaseGrant(id, token, leaseNanos, time);
  }
}
