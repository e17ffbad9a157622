package io.quorate.checker;

/** A call has an operation, argument or output that its built-in model does not know. */
public final class InvalidCallException extends IllegalArgumentException {
  private final int line;
  private final String reason;

  /** Makes the exception for the call with this {@linkplain Call#line() line}. */
  public InvalidCallException(int line, String reason) {
    super("line " + line + ": " + reason);
    this.line = line;
    this.reason = reason;
  }

  /** Returns the {@linkplain Call#line() line} of the call. */
  public int line() {
    return line;
  }

  /** Returns what is wrong with it. */
  public String reason() {
    return reason;
  }
}
