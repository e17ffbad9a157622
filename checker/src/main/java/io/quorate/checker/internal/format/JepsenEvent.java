package io.quorate.checker.internal.format;

import io.quorate.checker.internal.DisplayText;
import io.quorate.checker.internal.listappend.ListAppend;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Half of a call, as Jepsen records it: its invocation or its completion. */
record JepsenEvent(
    int line,
    long process,
    Type type,
    String function,
    @Nullable Object key,
    @Nullable Object value,
    boolean hasError) {
  /** Completes an event from its optional fields. The function is a keyword, with its colon. */
  static JepsenEvent of(
      int line,
      long process,
      Type type,
      String function,
      Function<String, @Nullable Object> field) {
    boolean hasError = field.apply("error") != null || field.apply("exception") != null;
    return new JepsenEvent(
        line,
        process,
        type,
        function.substring(1),
        field.apply("key"),
        field.apply("value"),
        hasError);
  }

  /** Returns an event's function. Histories for Elle may leave out that of a transaction. */
  static @Nullable Object functionOf(@Nullable Object written, @Nullable Object value) {
    boolean isTransaction =
        written == null
            && value instanceof List<?> steps
            && steps.stream().allMatch(step -> step instanceof List<?> parts && parts.size() == 3);
    return isTransaction ? ":" + ListAppend.OPERATION : written;
  }

  /** Returns the error for a field that holds the wrong kind of value. */
  static IllegalArgumentException invalid(String field, String expected, @Nullable Object found) {
    return new IllegalArgumentException(
        field + " must be " + expected + ", not " + DisplayText.value(found));
  }

  /** Returns whether a compare-and-set failed, and neither an error nor the value says why. */
  boolean isBareFailedCas() {
    return type == Type.FAIL && function.equals("cas") && value instanceof List && !hasError;
  }

  /** Returns this event on another key, with another value. */
  JepsenEvent with(@Nullable Object key, @Nullable Object value) {
    return new JepsenEvent(line, process, type, function, key, value, hasError);
  }

  enum Type {
    INVOKE,
    OK,
    FAIL,
    INFO;

    static Type of(@Nullable Object keyword) {
      return switch (String.valueOf(keyword)) {
        case ":invoke" -> INVOKE;
        case ":ok" -> OK;
        case ":fail" -> FAIL;
        case ":info" -> INFO;
        default -> throw invalid("the type", ":invoke, :ok, :fail or :info", keyword);
      };
    }
  }
}
