package io.quorate.construction.internal.type.semaphore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.TimedLease;

/**
 * One holder or waiter. Both renew their leases in the same way. So the leases of dead waiters run
 * out side by side, and a permit can be granted without asking the waiter.
 *
 * @param id random, so that a repeated request finds the entry that the first one made
 * @param renewalNonce the sum of a random number from each renewal. Nobody can see a sum before all
 *     its renewals were sent, even in a proposal that is never committed. A count or a version
 *     would not do, because two rival proposals can have the same one.
 * @param watcherId names the watch that has to hear when this entry is granted a permit
 * @param token 0 while it waits
 * @param value what a candidate tells observers. On other types it is the owner's label.
 */
public record LeaseEntry(
    long id, int leaseMillis, long renewalNonce, long watcherId, long token, String value) {
  /** No watch has this id, so it can mark a broken lease without a change of format. */
  private static final long BROKEN = -1;

  public boolean holds() {
    return token != 0;
  }

  public long leaseNanos() {
    return MILLISECONDS.toNanos(leaseMillis);
  }

  public boolean isBroken() {
    return watcherId == BROKEN;
  }

  /**
   * The same grant under another id. Its holder's next renewal is refused, which tells the holder.
   * The entry keeps its permit until it has gone unrenewed for a whole lease, or is released.
   */
  LeaseEntry broken() {
    return isBroken() ? this : new LeaseEntry(~id, leaseMillis, renewalNonce, BROKEN, token, value);
  }

  /** Whether whoever joined with this id owns the entry, even if it has been broken since. */
  boolean belongsTo(long ownerId) {
    return id == (isBroken() ? ~ownerId : ownerId);
  }

  TimedLease lease() {
    return new TimedLease(id, renewalNonce, leaseNanos());
  }

  LeaseEntry renewed(long nonce, long newWatcherId) {
    return new LeaseEntry(id, leaseMillis, renewalNonce + nonce, newWatcherId, token, value);
  }

  LeaseEntry granted(long newToken) {
    return new LeaseEntry(id, leaseMillis, renewalNonce, watcherId, newToken, value);
  }

  void write(BinaryWriter out) {
    byte[] text = value.getBytes(UTF_8);
    out.putLong(id).putInt(leaseMillis).putLong(renewalNonce).putLong(watcherId).putLong(token);
    out.putShort(text.length).put(text);
  }

  static LeaseEntry read(BinaryReader in) {
    return new LeaseEntry(
        in.getLong(),
        in.getInt(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getText(in.getUnsignedShort()));
  }
}
