package io.quorate.construction;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * What one operation of a sequential type does.
 *
 * @param state the state after the operation; the old state itself if nothing changes
 * @param result what the caller gets
 */
public record Transition<S, R extends @Nullable Object>(S state, R result) {
  /** Refuses a null state. */
  public Transition {
    requireNonNull(state, "a shared object's state cannot be null");
  }

  /** Moves to {@code state}, and answers {@code result}. */
  public static <S, R extends @Nullable Object> Transition<S, R> to(S state, R result) {
    return new Transition<>(state, result);
  }
}
