package io.quorate.client;

/** The call did not happen, and never will. It is safe to try again. */
public final class UnavailableException extends QuorateException {
  /** Creates the exception. */
  public UnavailableException(String message) {
    super(message);
  }
}
