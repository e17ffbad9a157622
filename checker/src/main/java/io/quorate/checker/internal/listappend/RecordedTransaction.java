package io.quorate.checker.internal.listappend;

import io.quorate.checker.Call;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.DisplayText;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A call of a list-append history, with its steps parsed.
 *
 * @param index its place in the history from 0, which unlike its line is always unique
 */
public record RecordedTransaction(int index, Call<Op, Object> call, List<MicroOp> steps) {
  private static final int MAX_LIST_LENGTH = 60;

  /** Returns a list as text that is short enough to share a line with others. */
  static String display(List<?> elements) {
    return DisplayText.shorten(DisplayText.value(elements), MAX_LIST_LENGTH);
  }

  /** Returns one short line that is safe to print on a terminal. */
  @Override
  public String toString() {
    String outcome =
        switch (call.outcome()) {
          case OK -> "";
          case FAILED -> " (failed)";
          case UNKNOWN -> " (outcome unknown)";
        };
    String text = steps.stream().map(this::describe).collect(Collectors.joining("; "));
    return "line %s, client %s: %s%s"
        .formatted(call.line(), DisplayText.line(call.client()), DisplayText.line(text), outcome);
  }

  private String describe(MicroOp step) {
    String key = DisplayText.value(step.key());
    if (step instanceof MicroOp.Append append) {
      return "append(" + key + ", " + DisplayText.value(append.element()) + ")";
    }
    String answer = call.outcome() == Outcome.OK ? display(((MicroOp.Read) step).elements()) : "?";
    return "read(" + key + ") -> " + answer;
  }
}
