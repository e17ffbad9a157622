package io.quorate.client.internal.catalog;

import static java.util.Objects.requireNonNull;

import io.quorate.client.Catalog;
import io.quorate.client.Inspection;
import io.quorate.client.ObjectInfo;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.client.internal.store.ClusterAccess;
import io.quorate.client.internal.store.TypedStore;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.construction.internal.type.value.ValueType;
import io.quorate.primitives.Codec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/** The implementation of {@link Catalog}, for the objects of some types. */
public record ReplicatedCatalog(
    ClusterAccess access, ObjectDeleter.ClassicObjects classicObjects, TypeFilter types)
    implements Catalog {
  /**
   * What some pages of a prefix have added up to.
   *
   * @param next where to go on, unless the prefix has ended
   */
  public record Progress(long count, Optional<String> next) {}

  @Override
  public ReplicatedCatalog ofKeys() {
    return of(ValueType.FILTER);
  }

  @Override
  public ReplicatedCatalog ofObjects(Codec<?> codec) {
    return of(TypeFilter.exactly(UserType.nameOf(codec.type())));
  }

  public ReplicatedCatalog of(TypeFilter others) {
    return new ReplicatedCatalog(access, classicObjects, others);
  }

  @Override
  public Optional<Inspection> inspect(String name) {
    return access.executor().join(inspectAsync(name));
  }

  @Override
  public CompletableFuture<Optional<Inspection>> inspectAsync(String name) {
    return new Inspector(access, types, name).inspect();
  }

  @Override
  public Stream<ObjectInfo> list(String prefix) {
    return access.listAll(query(prefix)).map(ReplicatedCatalog::infoOf);
  }

  @Override
  public Stream<String> children(String prefix, String delimiter) {
    if (delimiter.isEmpty()) {
      throw new IllegalArgumentException("the delimiter is empty");
    }
    return access.listAll(query(prefix).withDelimiter(delimiter)).map(ListPage.Entry::name);
  }

  @Override
  public Page list(String prefix, String delimiter, String after, int limit) {
    return pageOf(access.list(query(prefix).withDelimiter(delimiter).page(after, limit)));
  }

  @Override
  public CompletableFuture<Page> listAsync(
      String prefix, String delimiter, String after, int limit) {
    return access
        .listAsync(query(prefix).withDelimiter(delimiter).page(after, limit))
        .thenApply(ReplicatedCatalog::pageOf);
  }

  @Override
  public long count(String prefix) {
    return access.listAll(query(prefix)).count();
  }

  @Override
  public CompletableFuture<Long> countAsync(String prefix) {
    return countFrom(prefix, "", Long.MAX_VALUE).thenApply(Progress::count);
  }

  /** Counts at most so many pages. */
  public CompletableFuture<Progress> countFrom(String prefix, String after, long pages) {
    Function<ListPage, CompletableFuture<Long>> size =
        page -> CompletableFuture.completedFuture((long) page.entries().size());
    return new PageWalk(access, query(prefix), size, total -> {}).start(after, pages);
  }

  @Override
  public boolean delete(String name) {
    return access.executor().join(deleteAsync(name));
  }

  @Override
  public CompletableFuture<Boolean> deleteAsync(String name) {
    return new TypedStore(access, types)
        .get(name)
        .async()
        .thenCompose(
            found ->
                found.isEmpty()
                    ? CompletableFuture.completedFuture(false)
                    : deleter().delete(name, found.get()));
  }

  @Override
  public long deletePrefix(String prefix, LongConsumer progress) {
    CompletableFuture<Progress> walk = deleteFrom(prefix, "", Long.MAX_VALUE, progress);
    try {
      return access.executor().join(walk).count();
    } finally {
      walk.cancel(false); // After an interrupt, no further page is deleted.
    }
  }

  @Override
  public CompletableFuture<Long> deletePrefixAsync(String prefix, LongConsumer progress) {
    return deleteFrom(prefix, "", Long.MAX_VALUE, progress).thenApply(Progress::count);
  }

  /** Deletes the objects of at most so many pages. */
  public CompletableFuture<Progress> deleteFrom(
      String prefix, String after, long pages, LongConsumer progress) {
    requireNonNull(progress, "progress");
    return new PageWalk(access, query(prefix), deleter()::deleteAll, progress)
        .explainingPartialDeletion()
        .start(after, pages);
  }

  private ObjectDeleter deleter() {
    return new ObjectDeleter(access, classicObjects);
  }

  private ListQuery query(String prefix) {
    return ListQuery.of(prefix, types, false);
  }

  private static Page pageOf(ListPage page) {
    List<ObjectInfo> objects = new ArrayList<>();
    List<String> prefixes = new ArrayList<>();
    for (ListPage.Entry entry : page.entries()) {
      if (entry.isGroup()) {
        prefixes.add(entry.name());
      } else {
        objects.add(infoOf(entry));
      }
    }
    return new Page(List.copyOf(objects), List.copyOf(prefixes), page.next());
  }

  private static ObjectInfo infoOf(ListPage.Entry entry) {
    return Inspector.infoOf(entry.name(), entry.state(), entry.size());
  }
}
