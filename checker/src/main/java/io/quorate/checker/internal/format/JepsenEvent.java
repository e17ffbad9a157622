package io.quorate.checker.internal.format;

import io.quorate.checker.internal.DisplayText;
import java.util.List;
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
  /** Returns whether a compare-and-set failed, and neither an error nor the value says why. */
  boolean isBareFailedCas() {
    return type == Type.FAIL && function.equals("cas") && value instanceof List && !hasError;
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
        default ->
            throw new IllegalArgumentException(
                "the type must be :invoke, :ok, :fail or :info, not " + DisplayText.value(keyword));
      };
    }
  }
}
