package io.quorate.server.internal.security;

import io.quorate.construction.internal.cell.ObjectNames;

/** Says what the caller at the other end may do. The answers may change while a stream lasts. */
@FunctionalInterface
public interface Authorizer {
  Authorizer ALLOW_ALL = (permission, name) -> true;

  /**
   * Whether the permission was granted on a prefix of this text. The empty text stands for the
   * whole cluster.
   */
  boolean has(Permission permission, String prefix);

  /** Like {@link #has}, but writing a reserved name takes an administrator of the whole cluster. */
  default boolean allows(Permission permission, String name) {
    boolean reserved = permission != Permission.READ && ObjectNames.isReserved(name);
    return reserved ? has(Permission.ADMIN, "") : has(permission, name);
  }
}
