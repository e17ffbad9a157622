package io.quorate.client;

/**
 * The call may have taken effect, and may still do so later, but at most once. Trying again makes a
 * second call, so do that only with an operation that can bear it, such as a compare-and-set.
 */
public final class OutcomeUnknownException extends QuorateException {
  /** Creates the exception. */
  public OutcomeUnknownException(String message) {
    super(message);
  }
}
