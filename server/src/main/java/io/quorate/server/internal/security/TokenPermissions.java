package io.quorate.server.internal.security;

import java.util.List;

/** What one version of the token list grants to one token. */
public record TokenPermissions(List<PrefixPermission> grants) implements Authorizer {
  static final TokenPermissions NONE = new TokenPermissions(List.of());

  record PrefixPermission(Permission permission, String prefix) {}

  @Override
  public boolean has(Permission permission, String prefix) {
    for (PrefixPermission grant : grants) {
      if (grant.permission().compareTo(permission) >= 0 && prefix.startsWith(grant.prefix())) {
        return true;
      }
    }
    return false;
  }

  /** Whether the token is unknown, since every listed token has some permission. */
  public boolean isEmpty() {
    return grants.isEmpty();
  }

  public boolean includes(TokenPermissions other) {
    return other.grants.stream().allMatch(grant -> has(grant.permission(), grant.prefix()));
  }
}
