package io.quorate.construction.internal.type.value;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;

/**
 * The operations that change a key of {@link ValueType}.
 *
 * @param token the fencing token that guards them, or 0
 * @param expiresAt tells when a value that is written now shall expire; 0 for never. It reads the
 *     clock, because a version may lie hours ahead of it.
 */
public record ValueWrites(long token, LongSupplier expiresAt) {
  /** Makes the state that follows another. */
  private interface Change {
    ObjectState of(ObjectState before, long version);
  }

  private static final Change DELETE = (before, version) -> ObjectState.absent(version);

  /** Answers the new version. */
  public Operation<Long> put(byte[] value) {
    return write(found -> true, set(value), (done, version) -> version);
  }

  /** Answers whether it matched, and the version after it. */
  public <R> Operation<R> compareAndSet(
      long expected, byte[] value, BiFunction<Boolean, Long, R> answer) {
    return write(found -> found == expected, set(value), answer);
  }

  /** Answers whether the key was there. */
  public Operation<Boolean> delete() {
    return write(found -> found != 0, DELETE, (done, version) -> done);
  }

  /** Answers whether the key was there, at that version. */
  public Operation<Boolean> compareAndDelete(long expected) {
    return write(found -> found != 0 && found == expected, DELETE, (done, version) -> done);
  }

  /** Keeps the value under a new expiry, and answers the new version if the key is there. */
  public Operation<OptionalLong> renew() {
    return write(
        found -> found != 0,
        (before, version) -> set(before.bytes()).of(before, version),
        (done, version) -> done ? OptionalLong.of(version) : OptionalLong.empty());
  }

  private Change set(byte[] value) {
    return (before, version) ->
        new ObjectState(ValueType.NAME, value, version, 0, expiresAt.getAsLong());
  }

  /** Makes the change if the key's version fits, and answers from the version that it leaves. */
  private <R> Operation<R> write(
      LongPredicate fits, Change change, BiFunction<Boolean, Long, R> answer) {
    return (before, version) -> {
      boolean done = fits.test(ValueType.versionOf(before));
      if (token != 0 && token < before.fence()) {
        throw new LeaseNotHeld(
            "has seen fencing token " + before.fence() + ", which is above " + token);
      }
      ObjectState after = done ? change.of(before, version) : before;
      if (token > before.fence()) {
        // Also if nothing else changes: the caller acts on the answer, and an older holder must
        // not undo it. Only a state with a new version is proposed.
        after = new ObjectState(after.type(), after.bytes(), version, token, after.expiresAt());
      }
      return Transition.to(after, answer.apply(done, ValueType.versionOf(after)));
    };
  }
}
