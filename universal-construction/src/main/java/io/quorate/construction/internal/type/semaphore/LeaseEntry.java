package io.quorate.construction.internal.type.semaphore;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * One place in a line. Holders and waiters renew their leases alike, so dead waiters run out side
 * by side, and a grant needs no word from the one who gets it.
 *
 * @param id random, so that a repeated request finds the claim that the first one made
 * @param renewalNonce the sum of a random number from each renewal. Nobody can see a beat before
 *     all its renewals were sent, even in a proposal that is never committed. A count or a version
 *     would not do, because two lines of states can reach the same one.
 * @param watcherId names the watch that is to hear of its turn
 * @param token 0 while it waits
 * @param value what a candidate tells observers
 */
public record LeaseEntry(
    long id, int leaseMillis, long renewalNonce, long watcherId, long token, String value) {
  public boolean holds() {
    return token != 0;
  }

  public long leaseNanos() {
    return MILLISECONDS.toNanos(leaseMillis);
  }

  LeaseEntry renewed(long nonce, long newWatcherId) {
    return new LeaseEntry(id, leaseMillis, renewalNonce + nonce, newWatcherId, token, value);
  }

  LeaseEntry granted(long newToken) {
    return new LeaseEntry(id, leaseMillis, renewalNonce, watcherId, newToken, value);
  }
}
