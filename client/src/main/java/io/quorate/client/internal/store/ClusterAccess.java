package io.quorate.client.internal.store;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.listing.ListPageReader;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sends the calls of a handle to the cluster. */
public record ClusterAccess(CallExecutor executor, ClientContext context) implements ObjectAccess {
  @Override
  public <R extends @Nullable Object> R invoke(String name, int bytes, Operation<R> operation) {
    return executor.sync(context.invoke(name, bytes, operation));
  }

  @Override
  public <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      String name, int bytes, Operation<R> operation) {
    return executor.async(context.invoke(name, bytes, operation));
  }

  @Override
  public ListPage list(ListQuery query) {
    return executor.sync(ListPageReader.request(context, query));
  }

  @Override
  public CompletableFuture<ListPage> listAsync(ListQuery query) {
    return executor.async(ListPageReader.request(context, query));
  }

  @Override
  public KeyValue.Watch watch(WatchFilter names, TypeFilter types, StateListener listener) {
    if (!names.exact()) {
      context.requireNativeNodes("a watch of a prefix");
    }
    return WatchDispatcher.start(executor, context, names, types, listener);
  }

  @Override
  public void awaitAll(List<? extends CompletableFuture<?>> calls) {
    calls.forEach(executor::join);
  }
}
