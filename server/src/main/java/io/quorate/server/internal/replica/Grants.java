package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Limits;

/** The rights of whoever is at the other end of a call. They may change while a stream lasts. */
@FunctionalInterface
public interface Grants {
  Grants ALL = (right, name) -> true;

  /** Whether the right was granted on a prefix of this text. The whole cluster is the empty one. */
  boolean has(Right right, String prefix);

  /** Like {@link #has}, but only an administrator of the whole cluster writes its own objects. */
  default boolean allows(Right right, String name) {
    boolean own = right != Right.READ && Limits.isReserved(name);
    return own ? has(Right.ADMIN, "") : has(right, name);
  }
}
