package io.quorate.construction.internal.object;

import org.jspecify.annotations.Nullable;

/**
 * When an object is deleted without anybody asking for it.
 *
 * @param expiresAt in microseconds since 1970, or 0 for never. It cannot be derived from the
 *     version, which may lie hours ahead of the clock.
 * @param lease the grant whose end deletes it, or null
 */
public record Lifetime(long expiresAt, @Nullable LeaseBinding lease) {
  public static final Lifetime UNLIMITED = new Lifetime(0, null);

  public static Lifetime until(long expiresAt) {
    return new Lifetime(expiresAt, null);
  }

  /** This lifetime, with the other's limits where it sets none itself. */
  public Lifetime orElse(Lifetime other) {
    return new Lifetime(
        expiresAt != 0 ? expiresAt : other.expiresAt, lease != null ? lease : other.lease);
  }
}
