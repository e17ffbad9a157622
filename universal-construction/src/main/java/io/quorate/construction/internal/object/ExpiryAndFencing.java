package io.quorate.construction.internal.object;

import io.quorate.construction.Transition;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The rules that hold for objects of every type: expiry, fencing tokens, and the marks of
 * transactions. No type's own commands deal with them.
 */
public final class ExpiryAndFencing {
  private ExpiryAndFencing() {}

  /**
   * Deletes the object if its time has come. This is a change like any other, so no call shows it
   * before it is committed, and a client with a slower clock cannot see the object again.
   */
  public static ObjectState expire(ObjectState state, long wallMicros) {
    return state.hasExpired(wallMicros)
        ? ObjectState.absent(state.nextVersion(wallMicros))
            .fencedAt(state.fence())
            .withMarks(state.marks())
        : state;
  }

  /**
   * Runs an operation. Whatever state it makes, even a deletion, inherits the fence and the commit
   * records.
   *
   * @throws BlockedByTransaction if the object has an intent, or has a pin and would change. Even a
   *     read must not pass an intent, whose transaction may have committed on another name.
   */
  public static <R extends @Nullable Object> Transition<ObjectState, R> apply(
      Operation<R> operation, ObjectState state, long wallMicros) {
    TransactionMarks marks = state.marks();
    boolean bound = !marks.isEmpty() && !operation.handlesMarks();
    if (bound && marks.intent() != null) {
      throw new BlockedByTransaction(marks, false);
    }
    Transition<ObjectState, R> made = operation.apply(state, state.nextVersion(wallMicros));
    if (!bound && state.fence() == 0) {
      return made;
    }
    if (bound && marks.pin() != null && made.state().version() != state.version()) {
      if (!(operation instanceof PinRemovingOperation)) {
        throw new BlockedByTransaction(marks, false);
      }
      marks = marks.withPin(null);
    }
    ObjectState after = made.state().fencedAt(state.fence());
    return Transition.to(bound ? after.withMarks(marks) : after, made.result());
  }

  /**
   * Applies the rule of fencing tokens to a change that an operation has made.
   *
   * @param token 0 for a change that always passes
   * @param version the version that a changed state must carry
   * @throws LeaseNotHeld if the object has seen a higher token
   */
  public static ObjectState guard(long token, ObjectState before, ObjectState after, long version) {
    if (token != 0 && token < before.fence()) {
      throw new LeaseNotHeld(
          "has seen fencing token " + before.fence() + ", which is above " + token);
    }
    // The fence rises even if the operation changed nothing: the caller acts on the answer, and an
    // older holder must not undo that. A state is proposed only if it has a new version.
    return token > before.fence() ? after.withVersion(version).fencedAt(token) : after;
  }

  /**
   * What a write did.
   *
   * @param version the object's version afterwards, or 0 if it is absent
   * @param current if the write's condition failed on an object that exists, that object
   */
  public record WriteResult(boolean applied, long version, Optional<ObjectState> current) {}

  /** A write of a whole state. It answers whether its own condition held. */
  public interface Write extends Command<Boolean> {
    /** Whether it leaves the object absent if its condition holds. */
    default boolean deletes() {
      return false;
    }
  }

  /**
   * A write that is refused once the object has seen a higher fencing token.
   *
   * @param token 0 for a write that always passes
   */
  public record GuardedWrite(long token, Write write) implements RemoteCommand<WriteResult> {
    @Override
    public boolean isConditional() {
      return write.isConditional();
    }

    /**
     * With a token, a write whose condition fails may still raise the fence. Its receipt could not
     * tell that from a success, so it takes a turn.
     */
    @Override
    public @Nullable RemoteCommand<?> asRemoteCommand() {
      return token != 0 && isConditional() ? null : this;
    }

    @Override
    public WriteResult recover(Applied applied) {
      return new WriteResult(true, write.deletes() ? 0 : applied.version(), Optional.empty());
    }

    @Override
    public boolean needsBytes() {
      return false;
    }

    @Override
    public Transition<ObjectState, WriteResult> apply(ObjectState before, long version) {
      Transition<ObjectState, Boolean> made = write.apply(before, version);
      ObjectState after = guard(token, before, made.state(), version);
      Optional<ObjectState> current =
          made.result() || after.isAbsent() ? Optional.empty() : Optional.of(after);
      return Transition.to(
          after, new WriteResult(made.result(), after.isAbsent() ? 0 : after.version(), current));
    }
  }
}
