package io.quorate.construction.internal.call;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How a call ended. */
public sealed interface Outcome<R extends @Nullable Object> {
  /** Runs the code, and catches whatever it throws. */
  static <R extends @Nullable Object> Outcome<R> of(Supplier<R> code) {
    try {
      return new Success<>(code.get());
    } catch (Throwable thrown) {
      return new Thrown<>(thrown);
    }
  }

  /** It happened. */
  record Success<R extends @Nullable Object>(R result) implements Outcome<R> {}

  /** The operation threw, and so changed nothing. */
  record Thrown<R extends @Nullable Object>(Throwable cause) implements Outcome<R> {}

  /** It did not happen, and never will. */
  record NotApplied<R extends @Nullable Object>(String reason) implements Outcome<R> {}

  /** It did not happen, because the caller lacks the right. */
  record Denied<R extends @Nullable Object>(String reason) implements Outcome<R> {}

  /** It may have happened, and may yet happen. */
  record Unknown<R extends @Nullable Object>(String reason) implements Outcome<R> {}
}
