package io.quorate.construction.internal.type.value;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ExpiryAndFencing.Write;
import io.quorate.construction.internal.object.LeaseBinding;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.Optional;

/**
 * The commands that treat a state as a whole value, for keys, counters and users' objects alike. A
 * write answers whether its condition held, and is run within a {@code GuardedWrite}. An absent
 * object counts as being at version 0, and one of another type makes a command throw.
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the arrays, or compares commands.
public final class ValueCommands {
  /** As an expected version, this matches any. */
  public static final long ANY_VERSION = -1;

  private ValueCommands() {}

  public record Get(TypeFilter types) implements Command.Query<Optional<ObjectState>> {
    @Override
    public Optional<ObjectState> query(ObjectState state) {
      return types.existsIn(state) ? Optional.of(state) : Optional.empty();
    }
  }

  public record Put(String type, long expectedVersion, byte[] value, Lifetime lifetime)
      implements Write {
    @Override
    public boolean isConditional() {
      return expectedVersion != ANY_VERSION;
    }

    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      return changeIf(
          isAt(state.existsAs(type) ? state.version() : 0, expectedVersion),
          state,
          new ObjectState(type, value, version, 0, lifetime));
    }
  }

  public record Delete(TypeFilter types, long expectedVersion) implements Write {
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
          types.existsIn(state) && isAt(state.version(), expectedVersion),
          state,
          ObjectState.absent(version));
    }
  }

  /** Keeps the value, and the lease if it has one, under a new expiry. */
  public record Renew(TypeFilter types, long expiresAt) implements Write {
    @Override
    public boolean isConditional() {
      return true;
    }

    @Override
    public Transition<ObjectState, Boolean> apply(ObjectState state, long version) {
      Lifetime lifetime = Lifetime.until(expiresAt).orElse(state.lifetime());
      return changeIf(
          types.existsIn(state),
          state,
          new ObjectState(state.type(), state.bytes(), version, 0, lifetime));
    }
  }

  /** Deletes an object that is still bound to a grant which has ended. */
  public record DeleteIfBound(LeaseBinding ended) implements Write {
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
      return changeIf(ended.equals(state.lifetime().lease()), state, ObjectState.absent(version));
    }
  }

  private static boolean isAt(long version, long expectedVersion) {
    return expectedVersion == ANY_VERSION || version == expectedVersion;
  }

  private static Transition<ObjectState, Boolean> changeIf(
      boolean condition, ObjectState before, ObjectState after) {
    return Transition.to(condition ? after : before, condition);
  }
}
