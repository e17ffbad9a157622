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
   * Whether it often changes nothing, like a compare-and-set. A participant without the ticket then
   * tries it on a read first, so that a refusal takes the ticket from nobody.
   */
  default boolean isConditional() {
    return false;
  }

  /**
   * Whether it is a step of a transaction. Such an operation sees and sets the state's marks. Any
   * other is blocked by them, and cannot remove them.
   */
  default boolean handlesMarks() {
    return false;
  }

  /** The command that a helper can run in its place, or null if it has to run in this process. */
  default @Nullable RemoteCommand<?> asRemoteCommand() {
    return null;
  }

  /** The result, given that {@linkplain #asRemoteCommand its command} has changed the object. */
  default R recover(RemoteCommand.Applied applied) {
    throw new UnsupportedOperationException("only a remote command's result can be recovered");
  }

  /** The same change, with another result. The function must not throw after a change. */
  default <T extends @Nullable Object> Operation<T> map(Function<R, T> function) {
    return new MappedOperation<>(this, function, runsUserCode());
  }

  /**
   * Like {@link #map}, for a function that calls the user's code. If it throws, nothing changes.
   */
  default <T extends @Nullable Object> Operation<T> mapWithUserCode(Function<R, T> function) {
    return new MappedOperation<>(this, function, true);
  }
}
