package io.quorate.construction.internal.object;

/** An operation relied on a lease or a token that is no longer good. The message follows a name. */
public final class LeaseNotHeld extends RuntimeException {
  public LeaseNotHeld(String message) {
    super(message, null, false, false);
  }
}
