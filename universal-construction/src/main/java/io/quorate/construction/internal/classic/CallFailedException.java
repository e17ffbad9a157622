package io.quorate.construction.internal.classic;

import static java.util.Objects.requireNonNull;

/**
 * The memory failed during a call on a {@link ClassicObject}. The cause is what the memory threw.
 */
public final class CallFailedException extends RuntimeException {
  private final boolean mayHaveTakenEffect;

  public CallFailedException(boolean mayHaveTakenEffect, RuntimeException cause) {
    super(
        (mayHaveTakenEffect ? "the call may have taken effect: " : "the call had no effect: ")
            + cause.getMessage(),
        cause);
    this.mayHaveTakenEffect = mayHaveTakenEffect;
  }

  /** Returns the message of the memory's exception. */
  public String reason() {
    return String.valueOf(requireNonNull(getCause()).getMessage());
  }

  /**
   * If true, the call may have taken effect, or may yet do so, at most once. If false, it never
   * will.
   */
  public boolean mayHaveTakenEffect() {
    return mayHaveTakenEffect;
  }
}
