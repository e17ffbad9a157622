package io.quorate.construction.internal.queue;

/**
 * A right that lapses unless it is renewed. It holds no time of day: see {@link Vigil}.
 *
 * @param token the version at which it was granted
 * @param renewal the version at which it was last granted or renewed, which no other lease has
 */
record Lease(long token, long nanos, long renewal) {
  static Lease grant(long nanos, long version) {
    return new Lease(version, nanos, version);
  }

  Lease renewedAt(long version) {
    return new Lease(token, nanos, version);
  }

  void write(Encoder out) {
    out.putLong(token).putLong(nanos).putLong(renewal);
  }

  static Lease read(Decoder in) {
    Lease lease = new Lease(in.getLong(), in.getLong(), in.getLong());
    Decoder.check(lease.nanos > 0 && lease.nanos <= QueueType.MAX_LEASE.toNanos());
    return lease;
  }
}
