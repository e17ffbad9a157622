package io.quorate.checker;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How an object behaves when it gets one call at a time. Every method must be a pure function.
 *
 * <p>The last two methods are hints. True ones make the search faster, often by orders of
 * magnitude. A false one can make it report a violation where there is none.
 *
 * @param <S> the state of one key: immutable, and compared by {@code equals}
 * @param <I> the input of a call; equal inputs must act alike
 * @param <O> the output of a call
 */
public interface Model<S, I, O> {
  /** Returns the state before any call. */
  S initial();

  /** Returns the state after the call, or nothing if it cannot give this output in this state. */
  Optional<S> step(S state, I input, @Nullable O output);

  /**
   * Returns the state after a call whose output nobody saw, supposing that it takes effect now. If
   * it can change nothing here, that is the same state.
   */
  S stepUnknown(S state, I input);

  /** Returns which object the call acts on. Objects are independent, and each has its own state. */
  default @Nullable Object key(I input) {
    return null;
  }

  /**
   * Hints that a call with this output never changes the object: a read, or a compare that failed.
   * Its step may still narrow down a state that was only partly known.
   */
  default boolean isReadOnly(I input, @Nullable O output) {
    return false;
  }

  /**
   * Hints that the call can give this output neither in this state nor in any that may follow it:
   * for instance because it saw version 7, the state has version 9, and versions only rise.
   */
  default boolean isTooLate(S state, I input, @Nullable O output) {
    return false;
  }
}
