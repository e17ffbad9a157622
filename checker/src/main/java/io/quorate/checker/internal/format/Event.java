package io.quorate.checker.internal.format;

import io.quorate.checker.internal.Text;
import org.jspecify.annotations.Nullable;

/** Half of a call, as Jepsen records it: its invocation or its completion. */
record Event(
    int line,
    long process,
    Type type,
    String function,
    @Nullable Object key,
    @Nullable Object value) {
  enum Type {
    INVOKE,
    OK,
    /** The call did not happen. */
    FAIL,
    /** A compare-and-set happened, and found another value. */
    MISMATCH,
    INFO;

    static Type of(@Nullable Object keyword) {
      return switch (String.valueOf(keyword)) {
        case ":invoke" -> INVOKE;
        case ":ok" -> OK;
        case ":fail" -> FAIL;
        case ":info" -> INFO;
        default ->
            throw new IllegalArgumentException(
                "the type must be :invoke, :ok, :fail or :info, not " + Text.value(keyword));
      };
    }
  }
}
