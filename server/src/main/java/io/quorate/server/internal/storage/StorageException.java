package io.quorate.server.internal.storage;

import java.nio.file.AccessDeniedException;
import org.jspecify.annotations.Nullable;

/** The data directory cannot be used. The message tells an operator why. */
public final class StorageException extends RuntimeException {
  private final boolean permanent;

  private StorageException(String message, @Nullable Throwable cause, boolean permanent) {
    super(message, cause);
    this.permanent = permanent;
  }

  /** The directory is wrong or damaged, and waiting will not help. */
  public static StorageException permanent(String message) {
    return new StorageException(message, null, true);
  }

  static StorageException damaged(String how) {
    return permanent("the data directory is damaged: " + how);
  }

  /** The disk failed or is full, and may recover. */
  static StorageException transientFailure(String message, Throwable cause) {
    return new StorageException(message + ": " + reasonOf(cause), cause, false);
  }

  public boolean isPermanent() {
    return permanent;
  }

  static String reasonOf(Throwable cause) {
    return cause instanceof AccessDeniedException
        ? "permission denied for " + cause.getMessage()
        : String.valueOf(cause.getMessage());
  }
}
