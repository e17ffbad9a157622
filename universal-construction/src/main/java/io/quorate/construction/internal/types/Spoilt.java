package io.quorate.construction.internal.types;

/** A faulty or newer client has left the object so that trying again is of no use. */
public final class Spoilt extends RuntimeException {
  public Spoilt(String message) {
    super(message, null, false, false);
  }

  /** The failure for bytes that are not a well-formed state of this type. */
  public static Spoilt unreadable(String type) {
    return new Spoilt("the " + type + " is stored in a format that this client cannot read");
  }
}
