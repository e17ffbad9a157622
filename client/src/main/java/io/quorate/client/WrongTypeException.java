package io.quorate.client;

/** The name belongs to an object of another type. Nothing was changed. */
public final class WrongTypeException extends QuorateException {
  /** Creates the exception. */
  public WrongTypeException(String message) {
    super(message);
  }
}
