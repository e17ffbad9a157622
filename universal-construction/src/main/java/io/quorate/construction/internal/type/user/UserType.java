package io.quorate.construction.internal.type.user;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.codec.StoredState;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.primitives.Codec;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A user's own sequential type. Each run of an operation gets a freshly decoded state, so one that
 * mutates its argument and then throws leaves no trace.
 */
public final class UserType<S> {
  private final String name;
  private final Codec<S> codec;
  private final byte[] initial;

  public UserType(S initial, Codec<S> codec) {
    this.name = nameOf("object:", codec);
    this.codec = codec;
    this.initial = StoredState.encode(codec, requireNonNull(initial, "initial"));
  }

  /** The type that an object records. The prefix keeps users' names apart from built-in ones. */
  public static String nameOf(String prefix, Codec<?> codec) {
    int room = Limits.MAX_TYPE_BYTES - prefix.length();
    return prefix + Limits.checkText("codec's type", codec.type(), room);
  }

  /** Answers whether the name has been claimed for the type. */
  public static Operation<Boolean> isClaimed(String type) {
    return Operation.reading(state -> state.existsAs(type));
  }

  /** Takes the name for an object whose state is kept elsewhere. */
  public static Operation<Boolean> claim(String type) {
    return (state, version) ->
        Transition.to(
            state.existsAs(type) ? state : new ObjectState(type, new byte[0], version), true);
  }

  public Operation<S> read() {
    // It copies, because a codec may hand the very same array to the user.
    return Operation.reading(state -> codec.decode(bytesOf(state).clone())).asUserCode();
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
          ObjectState next = after == before ? state : new ObjectState(name, after, version);
          return Transition.to(next, transition.result());
        };
    return onBytes.asUserCode();
  }

  private byte[] bytesOf(ObjectState state) {
    return state.existsAs(name) ? state.bytes() : initial;
  }
}
