package io.quorate.server.internal.security;

/** What a client may do with a name. Each permission includes those before it. */
public enum Permission {
  READ,
  WRITE,
  ADMIN
}
