package io.quorate.construction.internal.object;

import io.quorate.construction.Transition;
import org.jspecify.annotations.Nullable;

/** The two rules that hold for objects of every type. No type's own commands deal with them. */
public final class ExpiryAndFencing {
  private ExpiryAndFencing() {}

  /**
   * Deletes the object if its time has come. This is a change like any other, so no call shows it
   * before it is committed, and a client with a slower clock cannot see the object again.
   */
  public static ObjectState expire(ObjectState state, long wallMicros) {
    return state.hasExpired(wallMicros)
        ? ObjectState.absent(state.nextVersion(wallMicros)).fencedAt(state.fence())
        : state;
  }

  /** Runs an operation. Whatever state it makes, even a deletion, inherits the fence. */
  public static <R extends @Nullable Object> Transition<ObjectState, R> apply(
      Operation<R> operation, ObjectState state, long wallMicros) {
    Transition<ObjectState, R> made = operation.apply(state, state.nextVersion(wallMicros));
    return state.fence() == 0
        ? made
        : Transition.to(made.state().fencedAt(state.fence()), made.result());
  }

  /**
   * What a write did.
   *
   * @param version the object's version afterwards, or 0 if it is absent
   */
  public record WriteResult(boolean applied, long version) {}

  /**
   * A write that is refused once the object has seen a higher fencing token.
   *
   * @param token 0 for a write that always passes
   * @param write answers whether its own condition held
   */
  public record GuardedWrite(long token, Command<Boolean> write) implements Command<WriteResult> {
    @Override
    public Transition<ObjectState, WriteResult> apply(ObjectState before, long version) {
      Transition<ObjectState, Boolean> made = write.apply(before, version);
      if (token != 0 && token < before.fence()) {
        throw new LeaseNotHeld(
            "has seen fencing token " + before.fence() + ", which is above " + token);
      }
      ObjectState after = made.state();
      if (token > before.fence()) {
        // The fence rises even if the write changed nothing: the caller acts on the answer, and an
        // older holder must not undo that. A state is proposed only if it has a new version.
        after = new ObjectState(after.type(), after.bytes(), version, token, after.expiresAt());
      }
      return Transition.to(
          after, new WriteResult(made.result(), after.isAbsent() ? 0 : after.version()));
    }
  }
}
