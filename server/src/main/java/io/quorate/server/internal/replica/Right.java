package io.quorate.server.internal.replica;

/** What a client may do with a name. Each right includes those before it. */
public enum Right {
  READ,
  WRITE,
  ADMIN
}
