package io.quorate.construction.internal.local;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One run of an operation, which may or may not turn out to be the one that counts. */
sealed interface OperationResult<S, R extends @Nullable Object> {
  S before();

  S after();

  /** Ends the call as this run ended. */
  R returnOrThrow();

  static <S, R extends @Nullable Object> OperationResult<S, R> of(
      Function<? super S, Transition<S, R>> operation, S state) {
    try {
      Transition<S, R> transition = apply(operation, state);
      return new Returned<>(state, transition.state(), transition.result());
    } catch (Throwable failure) {
      // Errors too: the state may be one that never commits, and then nobody must hear of it.
      return new Threw<>(state, failure);
    }
  }

  static <S, R extends @Nullable Object> Transition<S, R> apply(
      Function<? super S, Transition<S, R>> operation, S state) {
    return requireNonNull(operation.apply(state), "the operation returned null, not a Transition");
  }

  record Returned<S, R extends @Nullable Object>(S before, S after, R result)
      implements OperationResult<S, R> {
    @Override
    public R returnOrThrow() {
      return result;
    }
  }

  record Threw<S, R extends @Nullable Object>(S before, Throwable failure)
      implements OperationResult<S, R> {
    @Override
    public S after() {
      return before;
    }

    @Override
    public R returnOrThrow() {
      throw Threw.<RuntimeException>rethrow(failure);
    }

    /** Other JVM languages throw checked exceptions from a {@code Function}. */
    @SuppressWarnings("unchecked")
    private static <E extends Throwable> AssertionError rethrow(Throwable failure) throws E {
      throw (E) failure;
    }
  }
}
