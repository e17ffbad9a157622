package io.quorate.construction.internal.queue;

import org.jspecify.annotations.Nullable;

/**
 * An item that was claimed and is not acknowledged. Its bytes stay in its segment, so a loan is
 * small however large the item is.
 *
 * @param lease null once the item has come back, and waits for its next consumer
 */
record Loan(long segment, long position, int deliveries, @Nullable Lease lease) {
  boolean isHeldBy(long token) {
    return lease != null && lease.token() == token;
  }

  Loan under(@Nullable Lease next) {
    return new Loan(segment, position, deliveries, next);
  }

  Loan deliveredUnder(Lease next) {
    return new Loan(segment, position, Math.max(deliveries, deliveries + 1), next);
  }

  void write(Encoder out) {
    out.putLong(segment).putLong(position).putInt(deliveries);
    out.putInt(lease == null ? 0 : 1);
    if (lease != null) {
      lease.write(out);
    }
  }

  static Loan read(Decoder in) {
    return new Loan(
        in.getLong(), in.getLong(), in.getInt(), in.getInt() == 0 ? null : Lease.read(in));
  }
}
