package io.quorate.checker;

import io.quorate.checker.internal.DisplayText;
import java.io.IOException;

/** A history file cannot be understood. The message reads {@code FILE:LINE: reason}. */
public final class HistoryFormatException extends IOException {
  private final int line;

  /** Makes the exception for a line of a file, counting from 1. */
  public HistoryFormatException(String file, int line, String reason) {
    super(DisplayText.escape(file) + ":" + line + ": " + DisplayText.line(reason));
    this.line = line;
  }

  /** Returns the line at fault, counting from 1. */
  public int line() {
    return line;
  }
}
