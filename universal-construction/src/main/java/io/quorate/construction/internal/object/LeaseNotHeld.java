package io.quorate.construction.internal.object;

/**
 * An operation relied on a lease or a token that is no longer good. The message is worded to follow
 * the object's name.
 */
public final class LeaseNotHeld extends RuntimeException {
  public LeaseNotHeld(String message) {
    super(message, null, false, false);
  }
}
