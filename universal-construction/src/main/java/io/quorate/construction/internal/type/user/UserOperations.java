package io.quorate.construction.internal.type.user;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.codec.StoredState;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.primitives.Codec;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The operations on an object of a user's own type. Each run gets a freshly decoded state, so one
 * that mutates its argument and then throws leaves no trace.
 */
public final class UserOperations<S> {
  private final String type;
  private final Codec<S> codec;
  private final byte[] initial;

  public UserOperations(S initial, Codec<S> codec) {
    this.type = UserType.nameOf(UserType.PREFIX, codec);
    this.codec = codec;
    this.initial = StoredState.encode(codec, requireNonNull(initial, "initial"));
  }

  public Operation<S> read() {
    // It copies, because a codec may hand the very same array to the user.
    return Command.READ_STATE.mapWithUserCode(state -> codec.decode(bytesOf(state).clone()));
  }

  public <R extends @Nullable Object> Operation<R> invoke(
      Function<? super S, Transition<S, R>> operation) {
    requireNonNull(operation, "operation");
    Operation<R> onBytes =
        (state, version) -> {
          byte[] before = bytesOf(state);
          StoredState<S> stored = new StoredState<>(codec, before);
          Transition<S, R> transition =
              requireNonNull(operation.apply(stored.value()), "the operation returned null");
          byte[] after = stored.replaceWith(transition.state());
          ObjectState next = after == before ? state : new ObjectState(type, after, version);
          return Transition.to(next, transition.result());
        };
    return onBytes.mapWithUserCode(result -> result);
  }

  private byte[] bytesOf(ObjectState state) {
    return state.existsAs(type) ? state.bytes() : initial;
  }
}
