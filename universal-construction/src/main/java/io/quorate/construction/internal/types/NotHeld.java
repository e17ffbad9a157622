package io.quorate.construction.internal.types;

/** An operation relied on a lease or a token that is no longer good. The message follows a name. */
public final class NotHeld extends RuntimeException {
  public NotHeld(String message) {
    super(message, null, false, false);
  }
}
