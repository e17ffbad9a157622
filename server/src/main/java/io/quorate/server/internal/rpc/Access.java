package io.quorate.server.internal.rpc;

import io.quorate.client.PermissionDeniedException;
import io.quorate.client.internal.quorum.Text;
import io.quorate.server.internal.replica.Grants;
import io.quorate.server.internal.replica.Right;

/** Who makes the call whose handler is running. */
final class Access {
  private Access() {}

  static Grants current() {
    return Grants.ALL;
  }

  /** Throws unless the caller has the right on the name, or on all names with this prefix. */
  static void require(Right right, String name) {
    if (!current().allows(right, name)) {
      throw new PermissionDeniedException("no right to " + right + " " + Text.quote(name));
    }
  }
}
