package io.quorate.construction.internal.type.user;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.codec.StoredState;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.ExpiryAndFencing.WriteResult;
import io.quorate.construction.internal.object.Lifetime;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.primitives.Codec;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The operations on objects of a user's own type. Each run gets a freshly decoded state, so one
 * that mutates its argument and then throws leaves no trace.
 *
 * @param token guards the changes, unless it is 0
 * @param lifetime that of a changed state. Where it sets no limit, the object keeps the one it has.
 */
public record UserOperations<S>(String type, Codec<S> codec, long token, Lifetime lifetime) {
  /**
   * Runs a user's function on the state. An object that is absent starts from the initial one, and
   * stays absent unless the function changes that.
   */
  public <R extends @Nullable Object> Operation<R> invoke(
      byte[] initial, Function<? super S, Transition<S, R>> operation) {
    requireNonNull(operation, "operation");
    return guarded(
        (state, version) -> {
          byte[] before = state.existsAs(type) ? state.bytes() : initial;
          StoredState<S> stored = new StoredState<>(codec, before);
          Transition<S, R> transition =
              requireNonNull(operation.apply(stored.value()), "the operation returned null");
          byte[] after = stored.replaceWith(transition.state());
          return Transition.to(
              after == before ? state : changed(state, after, version), transition.result());
        });
  }

  /** Like {@link #invoke}, for a function that sees an absent object, and may delete one. */
  public <R extends @Nullable Object> Operation<R> compute(
      Function<Optional<S>, Transition<Optional<S>, R>> operation) {
    return guarded(
        (state, version) -> {
          Optional<StoredState<S>> stored = storedIn(state);
          Transition<Optional<S>, R> transition = operation.apply(stored.map(StoredState::value));
          if (transition.state().isEmpty()) {
            return Transition.to(
                state.isAbsent() ? state : ObjectState.absent(version), transition.result());
          }
          byte[] after = encode(stored, transition.state().get());
          return Transition.to(
              after == state.bytes() ? state : changed(state, after, version), transition.result());
        });
  }

  /**
   * Replaces the state, and answers the one before. It writes even an equal state, because that has
   * to get this lifetime: a process that restarts puts the same value under a new lease.
   */
  public Operation<Optional<S>> getAndPut(S value) {
    return guarded(
        (state, version) -> {
          Optional<StoredState<S>> stored = storedIn(state);
          return Transition.to(
              changed(state, encode(stored, value), version), stored.map(StoredState::value));
        });
  }

  /**
   * Replaces the state if it is at the expected version. Its caller has read that state, so the
   * fields that the codec does not know are carried over, which only this process can do.
   */
  public Operation<WriteResult> compareAndSet(long expectedVersion, S value) {
    Operation<WriteResult> onBytes =
        (state, version) -> {
          boolean matches = expectedVersion == (state.existsAs(type) ? state.version() : 0);
          byte[] bytes = matches ? encode(storedIn(state), value) : state.bytes();
          var put = new ValueCommands.Put(type, expectedVersion, bytes, lifetime);
          return new GuardedWrite(token, put).apply(state, version);
        };
    return onBytes.mapWithUserCode(result -> result);
  }

  private Optional<StoredState<S>> storedIn(ObjectState state) {
    return state.existsAs(type)
        ? Optional.of(new StoredState<>(codec, state.bytes()))
        : Optional.empty();
  }

  private byte[] encode(Optional<StoredState<S>> replaced, S next) {
    return replaced.isPresent()
        ? replaced.get().replaceWith(next)
        : StoredState.encode(codec, next);
  }

  private ObjectState changed(ObjectState before, byte[] bytes, long version) {
    return new ObjectState(type, bytes, version, 0, lifetime.orElse(before.lifetime()));
  }

  private <R extends @Nullable Object> Operation<R> guarded(Operation<R> operation) {
    Operation<R> onBytes =
        (state, version) -> {
          Transition<ObjectState, R> made = operation.apply(state, version);
          return Transition.to(
              ExpiryAndFencing.guard(token, state, made.state(), version), made.result());
        };
    return onBytes.mapWithUserCode(result -> result);
  }
}
