package io.quorate.server.internal.security;

import io.quorate.server.internal.replica.Grants;
import io.quorate.server.internal.replica.Right;
import java.util.List;

/** What one version of the token list grants to one token. */
public record Rights(List<Grant> grants) implements Grants {
  static final Rights NONE = new Rights(List.of());

  record Grant(Right right, String prefix) {}

  @Override
  public boolean has(Right right, String prefix) {
    for (Grant grant : grants) {
      if (grant.right().compareTo(right) >= 0 && prefix.startsWith(grant.prefix())) {
        return true;
      }
    }
    return false;
  }

  /** Whether the token is unknown: one that is listed has some right. */
  public boolean isEmpty() {
    return grants.isEmpty();
  }

  public boolean includes(Rights other) {
    return other.grants.stream().allMatch(grant -> has(grant.right(), grant.prefix()));
  }
}
