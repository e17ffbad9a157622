package io.quorate.client.internal.store;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.TypeFilter;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the calls of a handle go: to the cluster, or into a transaction. Any thread may use it. */
public interface ObjectAccess {
  /**
   * Applies an operation, and blocks until it has ended.
   *
   * @param bytes the size of its arguments
   */
  <R extends @Nullable Object> R invoke(String name, int bytes, Operation<R> operation);

  <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      String name, int bytes, Operation<R> operation);

  ListPage list(ListQuery query);

  CompletableFuture<ListPage> listAsync(ListQuery query);

  KeyValue.Watch watch(WatchFilter names, TypeFilter types, StateListener listener);

  /** Blocks until futures of the calls above are complete, and throws if one has failed. */
  void awaitAll(List<? extends CompletableFuture<?>> calls);

  ClientContext context();

  /** Returns all entries from the query's page on, and fetches each page when it is reached. */
  default Stream<ListPage.Entry> listAll(ListQuery query) {
    Function<String, ListPage> fetch = after -> list(query.page(after, query.limit()));
    return Stream.iterate(list(query), Objects::nonNull, p -> p.next().map(fetch).orElse(null))
        .flatMap(page -> page.entries().stream());
  }
}
