package io.quorate.construction.internal.local;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The result of running an operation once on some state. It is tentative: the caller gets it only
 * if it belongs to a proposal that commits.
 */
sealed interface OperationResult<S, R extends @Nullable Object> {
  S before();

  S after();

  /** Returns what the operation returned, or throws what it threw. */
  R returnOrThrow();

  static <S, R extends @Nullable Object> OperationResult<S, R> of(
      Function<? super S, Transition<S, R>> operation, S state) {
    try {
      Transition<S, R> transition = apply(operation, state);
      return new Returned<>(state, transition.state(), transition.result());
    } catch (Throwable failure) {
      // Errors are held back too, because the state that caused one may never commit.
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
