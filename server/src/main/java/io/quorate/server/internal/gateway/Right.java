package io.quorate.server.internal.gateway;

import io.quorate.proto.v1.LeaseRef;
import io.quorate.server.internal.security.Permission;
import java.util.List;

/** A permission that a call needs on a name or a prefix. */
record Right(Permission permission, String name) {
  /** A bound key shows when its lease ends, so binding takes the right to read that lease. */
  static List<Right> toWrite(String name, LeaseRef lease) {
    Right write = new Right(Permission.WRITE, name);
    return StoreRequests.isSet(lease)
        ? List.of(write, new Right(Permission.READ, lease.getName()))
        : List.of(write);
  }
}
