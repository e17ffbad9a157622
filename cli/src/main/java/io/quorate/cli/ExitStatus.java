package io.quorate.cli;

import io.quorate.client.NotHeldException;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.UnavailableException;
import io.quorate.client.UnreadableObjectException;
import io.quorate.client.WrongTypeException;
import io.quorate.server.internal.storage.StorageException;
import java.io.UncheckedIOException;

/** The exit statuses of the command, and the status for each kind of exception. */
final class ExitStatus {
  static final int DONE = 0;

  /** The key is absent, the compare failed, or a history has a violation. */
  static final int NO = 1;

  static final int BAD_INPUT = 2;
  static final int UNAVAILABLE = 3;
  static final int UNKNOWN = 4;

  /** A check reached its time or memory limit. */
  static final int UNDECIDED = 5;

  /** The command itself failed. It must not look like any of the answers above. */
  static final int FAULT = 70;

  private ExitStatus() {}

  static int of(Throwable failure) {
    if (failure instanceof UnavailableException) {
      return UNAVAILABLE;
    }
    if (failure instanceof OutcomeUnknownException) {
      return UNKNOWN;
    }
    if (failure instanceof NotHeldException) {
      return NO;
    }
    boolean badInput =
        failure instanceof IllegalArgumentException
            || failure instanceof WrongTypeException
            || failure instanceof UnreadableObjectException
            || failure instanceof PermissionDeniedException
            || failure instanceof ArithmeticException
            || failure instanceof UncheckedIOException
            || failure instanceof StorageException;
    return badInput ? BAD_INPUT : FAULT;
  }
}
