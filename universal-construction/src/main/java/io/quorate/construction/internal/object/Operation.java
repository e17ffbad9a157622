package io.quorate.construction.internal.object;

import io.quorate.construction.Transition;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One operation of a sequential type. It may run many times, on states that are never committed, so
 * it must have no side effects. The built-in ones are {@linkplain Command commands}.
 */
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

  /**
   * Whether its participant, when a rival ends its run of updates, should wait for others' turns.
   */
  default boolean yieldsToRivals() {
    return true;
  }

  /**
   * The watcher id of the client that will update the object next and is handed the ticket, or 0.
   */
  default long handOffTarget(R result) {
    return 0;
  }

  /** The same change, with another result. If the function throws, nothing changes. */
  default <T extends @Nullable Object> Operation<T> map(Function<R, T> function) {
    return new MappedOperation<>(this, function, runsUserCode());
  }

  /** Like {@link #map}, for a function that calls the user's code. */
  default <T extends @Nullable Object> Operation<T> mapWithUserCode(Function<R, T> function) {
    return new MappedOperation<>(this, function, true);
  }
}
