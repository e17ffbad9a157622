package io.quorate.construction.internal.object;

/** A faulty or newer client has stored an object that this one cannot read or build on. */
public final class UnreadableState extends RuntimeException {
  public UnreadableState(String message) {
    super(message, null, false, false);
  }

  /** The failure for bytes that are not a well-formed state of this type. */
  public static UnreadableState ofType(String type) {
    return new UnreadableState(
        "the " + type + " is stored in a format that this client cannot read");
  }
}
