package io.quorate.client;

/**
 * The client's credentials were refused, or give no right to the call. On Cassandra, a guardrail or
 * a missing table can also be the cause. Nothing was changed.
 */
public final class PermissionDeniedException extends QuorateException {
  /** Creates the exception. */
  public PermissionDeniedException(String message) {
    super(message);
  }
}
