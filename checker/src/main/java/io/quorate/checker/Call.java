package io.quorate.checker;

import static java.util.Objects.requireNonNull;

import io.quorate.checker.internal.DisplayText;
import org.jspecify.annotations.Nullable;

/**
 * One call in a history. It precedes another if it ends strictly before the other starts.
 *
 * @param line where the call stands in its file, or in its recorder, counting from 1
 * @param client who called; only sequential consistency depends on it
 * @param input what was asked
 * @param outcome whether it happened
 * @param output what was answered; ignored unless the outcome is {@link Outcome#OK}
 * @param start when it was made, in any unit, on a clock that the whole history shares
 * @param end when it returned; ignored if the outcome is {@link Outcome#UNKNOWN}
 */
public record Call<I, O>(
    int line, String client, I input, Outcome outcome, @Nullable O output, long start, long end) {
  /** Refuses a call that ends before it starts. */
  public Call {
    requireNonNull(client, "client");
    requireNonNull(input, "input");
    requireNonNull(outcome, "outcome");
    if (outcome != Outcome.UNKNOWN && end < start) {
      throw new IllegalArgumentException(
          "the call ends at " + end + ", before its start at " + start);
    }
  }

  /** Returns one short line that is safe to print on a terminal. */
  @Override
  public String toString() {
    return "line " + line + ", client " + DisplayText.line(client) + ": " + DisplayText.call(this);
  }
}
