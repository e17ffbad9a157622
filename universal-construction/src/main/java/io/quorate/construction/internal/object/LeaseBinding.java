package io.quorate.construction.internal.object;

import io.quorate.construction.internal.cell.Limits;

/**
 * The grant of a lease with which an object is deleted. A grant that has ended never comes back, so
 * whoever has read its end may delete all that is still bound to it.
 *
 * @param name the lock, session or queue that has granted the lease
 * @param token the grant's fencing token, which no other grant on that name has
 */
public record LeaseBinding(String name, long token) {
  static final int MAX_BYTES = Short.BYTES + Limits.MAX_NAME_BYTES + Long.BYTES;

  public void write(BinaryWriter out) {
    out.putText(name).putLong(token);
  }

  public static LeaseBinding read(BinaryReader in) {
    return new LeaseBinding(in.getName(), in.getLong());
  }
}
