package io.quorate.construction.internal.object;

import io.quorate.construction.Transition;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One operation of a sequential type. It may run many times, and has no side effects. */
@FunctionalInterface
public interface Operation<R extends @Nullable Object> {
  /**
   * Runs the operation.
   *
   * @param version the version that a changed state must carry
   */
  Transition<ObjectState, R> apply(ObjectState state, long version);

  /** Whether it never changes the state, so that a read can serve it. */
  default boolean isReadOnly() {
    return false;
  }

  /** Whether it may be slow, and so must not run on the loop. */
  default boolean runsUserCode() {
    return false;
  }

  /** Whether its participant, after a run of updates, should let the rivals have theirs. */
  default boolean yieldsToRivals() {
    return true;
  }

  /** Who is about to update the object after this change, and so is left the ticket; or 0. */
  default long handOffTarget(R result) {
    return 0;
  }

  /** An operation that only looks. */
  static <R extends @Nullable Object> Operation<R> reading(Function<ObjectState, R> query) {
    return new Operation<>() {
      @Override
      public Transition<ObjectState, R> apply(ObjectState state, long version) {
        return Transition.to(state, query.apply(state));
      }

      @Override
      public boolean isReadOnly() {
        return true;
      }
    };
  }

  /** The same operation, marked as one that calls the user's code. */
  default Operation<R> asUserCode() {
    Operation<R> plain = this;
    return new Operation<>() {
      @Override
      public Transition<ObjectState, R> apply(ObjectState state, long version) {
        return plain.apply(state, version);
      }

      @Override
      public boolean isReadOnly() {
        return plain.isReadOnly();
      }

      @Override
      public boolean runsUserCode() {
        return true;
      }
    };
  }
}
