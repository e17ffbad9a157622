package io.quorate.construction.internal.type.queue;

import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import org.jspecify.annotations.Nullable;

/**
 * An item that was claimed and is not acknowledged. Its bytes stay in its segment, so this record
 * is small however large the item is.
 *
 * @param lease null once the item has come back, and waits for its next consumer
 */
public record ClaimedItem(
    long segment, long position, int deliveries, @Nullable VisibilityLease lease) {
  boolean isHeldBy(long token) {
    return lease != null && lease.token() == token;
  }

  ClaimedItem withLease(@Nullable VisibilityLease next) {
    return new ClaimedItem(segment, position, deliveries, next);
  }

  ClaimedItem deliveredWith(VisibilityLease next) {
    return new ClaimedItem(segment, position, Math.max(deliveries, deliveries + 1), next);
  }

  void write(BinaryWriter out) {
    out.putLong(segment).putLong(position).putInt(deliveries);
    out.putInt(lease == null ? 0 : 1);
    if (lease != null) {
      lease.write(out);
    }
  }

  static ClaimedItem read(BinaryReader in) {
    return new ClaimedItem(
        in.getLong(),
        in.getLong(),
        in.getInt(),
        in.getInt() == 0 ? null : VisibilityLease.read(in));
  }
}
