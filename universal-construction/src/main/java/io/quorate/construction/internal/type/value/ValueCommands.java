package io.quorate.construction.internal.type.value;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ExpiryAndFencing.Write;
import io.quorate.construction.internal.object.ObjectState;
import java.util.Optional;

/**
 * The commands on a key. A write answers whether its condition held, and is run within a {@code
 * GuardedWrite}. An absent key counts as being at version 0.
 *
 * <p>An expiry is in microseconds since 1970, or 0 for never. It is a field because it cannot be
 * derived from the version, which may lie hours ahead of the clock.
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays, or compares commands.
public final class ValueCommands {
  /** As an expected version, this matches any. */
  public static final long ANY_VERSION = -1;

  private ValueCommands() {}

  public record Get() implements Command.Query<Optional<ObjectState>> {
    @Override
    public Optional<ObjectState> query(ObjectState state) {
      return state.existsAs(ValueType.NAME) ? Optional.of(state) : Optional.empty();
    }
  }

  public record Put(long expectedVersion, byte[] value, long expiresAt) implements Write {
    @Override
    public boolean isConditional() {
      return expectedVersion != ANY_VERSION;
    }

    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return changeIf(isAt(state, expectedVersion), state, valueState(value, version, expiresAt));
    }
  }

  public record Delete(long expectedVersion) implements Write {
    @Override
    public boolean isConditional() {
      return true;
    }

    @Override
    public boolean deletes() {
      return true;
    }

    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return changeIf(
          isAt(state, expectedVersion) && !state.isAbsent(), state, ObjectState.absent(version));
    }
  }

  /** Keeps the value under a new expiry. */
  public record Renew(long expiresAt) implements Write {
    @Override
    public boolean isConditional() {
      return true;
    }

    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return changeIf(
          state.existsAs(ValueType.NAME), state, valueState(state.bytes(), version, expiresAt));
    }
  }

  private static boolean isAt(ObjectState state, long expectedVersion) {
    long found = state.existsAs(ValueType.NAME) ? state.version() : 0;
    return expectedVersion == ANY_VERSION || found == expectedVersion;
  }

  private static ObjectState valueState(byte[] value, long version, long expiresAt) {
    return new ObjectState(ValueType.NAME, value, version, 0, expiresAt);
  }

  private static Transition<ObjectState, Boolean> changeIf(
      boolean condition, ObjectState before, ObjectState after) {
    return Transition.to(condition ? after : before, condition);
  }
}
