package io.quorate.client;

/**
 * The call relied on a lease that its caller does not hold, or on a fencing token that a higher one
 * has overtaken. Nothing was changed.
 */
public final class NotHeldException extends QuorateException {
  /** Creates the exception. */
  public NotHeldException(String message) {
    super(message);
  }
}
