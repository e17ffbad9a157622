package io.quorate.construction.internal.type.queue;

import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.TimedLease;

/**
 * The lease under which a claimed item is hidden from other consumers, or that of a pin. It holds
 * no time of day, because {@code LeaseExpirer} times it on a monotonic clock.
 *
 * @param token the version at which it was granted
 * @param renewal the version at which it was last granted or renewed, which no other lease has
 */
public record VisibilityLease(long token, long nanos, long renewal) {
  static VisibilityLease grant(long nanos, long version) {
    return new VisibilityLease(version, nanos, version);
  }

  VisibilityLease renewedAt(long version) {
    return new VisibilityLease(token, nanos, version);
  }

  TimedLease timed() {
    return new TimedLease(token, renewal, nanos);
  }

  void write(BinaryWriter out) {
    out.putLong(token).putLong(nanos).putLong(renewal);
  }

  static VisibilityLease read(BinaryReader in) {
    VisibilityLease lease = new VisibilityLease(in.getLong(), in.getLong(), in.getLong());
    in.check(lease.nanos > 0 && lease.nanos <= QueueType.MAX_LEASE.toNanos());
    return lease;
  }
}
