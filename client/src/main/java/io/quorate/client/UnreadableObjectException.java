package io.quorate.client;

/**
 * A newer or a faulty client has stored the object in a form that this client cannot read or build
 * on. Nothing was changed, and trying again does not help.
 */
public final class UnreadableObjectException extends QuorateException {
  /** Creates the exception. */
  public UnreadableObjectException(String message) {
    super(message);
  }
}
