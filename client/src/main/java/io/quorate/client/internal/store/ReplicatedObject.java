package io.quorate.client.internal.store;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.primitives.Codec;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A handle on a replicated object of a user's type.
 *
 * @param initial the encoded state that it has while it is absent
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes the array, or compares handles.
record ReplicatedObject<S>(TypedStore store, Codec<S> codec, String name, byte[] initial)
    implements SharedObject<S> {
  @Override
  public <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) {
    return invokeCall(operation).sync();
  }

  @Override
  public <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      Function<? super S, Transition<S, R>> operation) {
    return invokeCall(operation).async();
  }

  @Override
  public S read() {
    return decode(store.get(name).sync());
  }

  @Override
  public CompletableFuture<S> readAsync() {
    return store.get(name).async().thenApply(this::decode);
  }

  private <R extends @Nullable Object> TypedStore.Call<R> invokeCall(
      Function<? super S, Transition<S, R>> operation) {
    return store.update(name, codec, operations -> operations.invoke(initial, operation));
  }

  /** Copies the bytes, because a codec may hand the very same array to the user. */
  private S decode(Optional<ObjectState> found) {
    return codec.decode(found.map(ObjectState::bytes).orElse(initial).clone());
  }
}
