package io.quorate.client.internal;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.types.UserType;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A handle on a replicated object of a user's type. */
record ClusterObject<S>(Caller caller, Protocols protocols, String name, UserType<S> type)
    implements SharedObject<S> {
  @Override
  public <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) {
    return caller.sync(protocols.invoke(name, type.invoke(operation)));
  }

  @Override
  public <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      Function<? super S, Transition<S, R>> operation) {
    return caller.async(protocols.invoke(name, type.invoke(operation)));
  }

  @Override
  public S read() {
    return caller.sync(protocols.invoke(name, type.read()));
  }

  @Override
  public CompletableFuture<S> readAsync() {
    return caller.async(protocols.invoke(name, type.read()));
  }
}
