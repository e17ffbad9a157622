package io.quorate.construction.internal.types;

/** A faulty or newer client has left the object so that trying again is of no use. */
public final class Spoilt extends RuntimeException {
  public Spoilt(String message) {
    super(message, null, false, false);
  }
}
