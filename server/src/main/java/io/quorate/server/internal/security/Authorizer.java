package io.quorate.server.internal.security;

import io.quorate.construction.internal.cell.ObjectNames;

/** The rights of whoever is at the other end of a call. They may change while a stream lasts. */
@FunctionalInterface
public interface Authorizer {
  Authorizer ALLOW_ALL = (permission, name) -> true;

  /** Whether the right was granted on a prefix of this text. The whole cluster is the empty one. */
  boolean has(Permission permission, String prefix);

  /** Like {@link #has}, but only an administrator of the whole cluster writes its own objects. */
  default boolean allows(Permission permission, String name) {
    boolean reserved = permission != Permission.READ && ObjectNames.isReserved(name);
    return reserved ? has(Permission.ADMIN, "") : has(permission, name);
  }
}
