package io.quorate.client;

/** The nodes do not know this client, or it lacks the right for the call. Nothing was changed. */
public final class PermissionDeniedException extends QuorateException {
  /** Creates the exception. */
  public PermissionDeniedException(String message) {
    super(message);
  }
}
