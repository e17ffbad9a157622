package io.quorate.client.internal.object;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.type.user.UserOperations;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A handle on a replicated object of a user's type. */
public record ReplicatedObject<S>(
    CallExecutor executor, ClientContext context, String name, UserOperations<S> type)
    implements SharedObject<S> {
  @Override
  public <R extends @Nullable Object> R invoke(Function<? super S, Transition<S, R>> operation) {
    return executor.sync(context.invoke(name, type.invoke(operation)));
  }

  @Override
  public <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      Function<? super S, Transition<S, R>> operation) {
    return executor.async(context.invoke(name, type.invoke(operation)));
  }

  @Override
  public S read() {
    return executor.sync(context.invoke(name, type.read()));
  }

  @Override
  public CompletableFuture<S> readAsync() {
    return executor.async(context.invoke(name, type.read()));
  }
}
