package io.quorate.server.internal.security;

/** What a client may do with a name. Each right includes those before it. */
public enum Permission {
  READ,
  WRITE,
  ADMIN
}
