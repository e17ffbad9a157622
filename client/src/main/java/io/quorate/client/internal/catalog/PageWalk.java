package io.quorate.client.internal.catalog;

import static java.util.Objects.requireNonNull;

import io.quorate.client.QuorateException;
import io.quorate.client.internal.catalog.ReplicatedCatalog.Progress;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.client.internal.store.ClusterAccess;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Goes through the pages of a prefix, does some work on each, and adds up what that counts. */
final class PageWalk {
  private final ClusterAccess access;
  private final ListQuery query;
  private final Function<ListPage, CompletableFuture<Long>> work;
  private final LongConsumer progress;
  private final CompletableFuture<Progress> result = new CompletableFuture<>();
  private boolean deletes;

  /** Only one step of the walk runs at a time, and its future orders it before the next. */
  private long count;

  PageWalk(
      ClusterAccess access,
      ListQuery query,
      Function<ListPage, CompletableFuture<Long>> work,
      LongConsumer progress) {
    this.access = access;
    this.query = query;
    this.work = work;
    this.progress = progress;
  }

  /** Makes a failure after the first deletion an unknown outcome, since it did have an effect. */
  PageWalk explainingPartialDeletion() {
    deletes = true;
    return this;
  }

  /** Completing the returned future stops the walk after its present page. */
  CompletableFuture<Progress> start(String after, long pages) {
    step(after, pages);
    return result;
  }

  private void step(String after, long pagesLeft) {
    var unused =
        access
            .listAsync(query.page(after, query.limit()))
            .thenCompose(page -> work.apply(page).thenAccept(n -> onPage(page, n, pagesLeft - 1)))
            .exceptionally(
                failure -> {
                  fail(failure instanceof CompletionException ? failure.getCause() : failure);
                  return null;
                });
  }

  private void onPage(ListPage page, long counted, long pagesLeft) {
    count += counted;
    progress.accept(count);
    if (page.next().isEmpty() || pagesLeft == 0) {
      result.complete(new Progress(count, page.next()));
    } else if (!result.isDone()) {
      step(page.next().get(), pagesLeft);
    }
  }

  private void fail(@Nullable Throwable failure) {
    result.completeExceptionally(
        deletes && count > 0 && failure instanceof QuorateException
            ? ObjectDeleter.partlyDeleted(failure)
            : requireNonNull(failure));
  }
}
