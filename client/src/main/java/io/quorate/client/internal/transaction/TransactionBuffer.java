package io.quorate.client.internal.transaction;

import static java.util.Objects.requireNonNullElse;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.listing.ListQuery;
import io.quorate.client.internal.store.ObjectAccess;
import io.quorate.client.internal.store.StateListener;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.CommitRecord;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.object.TypeMismatch;
import io.quorate.construction.internal.object.UnreadableState;
import io.quorate.construction.internal.type.value.ValueCommands;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a transaction's function. It runs the handles' operations on the states that were
 * read, and keeps the changed ones until the commit.
 */
final class TransactionBuffer implements ObjectAccess {
  private static final int MAX_WRITTEN_BYTES = 4 << 20;

  /** Reads from the cluster into the attempt's {@link ReadSet}, and blocks meanwhile. */
  interface Reader {
    void read(List<String> names);

    void scan(String prefix);
  }

  /**
   * A state that is to be stored.
   *
   * @param requiredType if it was put without a read, the only type that the name may have
   */
  record Write(ObjectState state, String requiredType) {}

  private final ClientContext context;
  private final ReadSet reads;
  private final Reader reader;

  /** In the order of their names, so that rivals tend to meet on their primaries. */
  private final NavigableMap<String, Write> writes = new TreeMap<>(Strings.BYTE_ORDER);

  private long writtenBytes;
  private boolean closed;

  TransactionBuffer(ClientContext context, ReadSet reads, Reader reader) {
    this.context = context;
    this.reads = reads;
    this.reader = reader;
  }

  /** Ends the run, and returns its writes. */
  synchronized NavigableMap<String, Write> close() {
    closed = true;
    return writes;
  }

  synchronized void prefetch(Collection<String> names) {
    checkOpen();
    List<String> missing =
        names.stream()
            .map(ObjectNames::checkName)
            .distinct()
            .filter(name -> !reads.useFetched(name))
            .toList();
    reads.checkRoomFor(missing.size());
    if (!missing.isEmpty()) {
      reader.read(missing);
    }
  }

  @Override
  public synchronized <R extends @Nullable Object> R invoke(
      String name, int bytes, Operation<R> operation) {
    checkOpen();
    Write earlier = writes.get(name);
    String blindType = blindTypeOf(operation);
    // Only a fencing token makes an operation on the transaction's own write depend on the name.
    if (earlier == null ? blindType.isEmpty() : !operation.isReadOnly() && blindType.isEmpty()) {
      prefetch(List.of(name));
    }
    ObjectState before = stateOf(name);
    try {
      Transition<ObjectState, R> made =
          ExpiryAndFencing.apply(operation, before, BufferedTransaction.PROVISIONAL_VERSION);
      if (made.state().differsFrom(before)) {
        String required = earlier != null ? earlier.requiredType() : blindType;
        put(name, new Write(made.state(), required));
      }
      return made.result();
    } catch (TypeMismatch | LeaseNotHeld | UnreadableState e) {
      throw (RuntimeException) CallExecutor.toException(name, new Outcome.Thrown<>(e));
    }
  }

  @Override
  public <R extends @Nullable Object> CompletableFuture<R> invokeAsync(
      String name, int bytes, Operation<R> operation) {
    checkOpen();
    return CompletableFuture.supplyAsync(() -> invoke(name, bytes, operation), Runnable::run);
  }

  @Override
  public synchronized ListPage list(ListQuery query) {
    checkOpen();
    context.requireNativeNodes("a listing");
    if (!reads.covers(query.prefix())) {
      reader.scan(query.prefix());
    }
    List<ListPage.Entry> entries =
        Stream.concat(reads.states().keySet().stream(), writes.keySet().stream())
            .filter(name -> name.startsWith(query.prefix()))
            .filter(name -> Strings.BYTE_ORDER.compare(name, query.after()) > 0)
            .sorted(Strings.BYTE_ORDER)
            .distinct()
            .map(this::entryOf)
            .filter(entry -> query.shows(entry.name(), entry.state()))
            .limit(query.limit() + 1L)
            .toList();
    return entries.size() <= query.limit()
        ? new ListPage(entries, Optional.empty())
        : new ListPage(
            entries.subList(0, query.limit()), Optional.of(entries.get(query.limit() - 1).name()));
  }

  @Override
  public CompletableFuture<ListPage> listAsync(ListQuery query) {
    checkOpen();
    return CompletableFuture.supplyAsync(() -> list(query), Runnable::run);
  }

  @Override
  public KeyValue.Watch watch(WatchFilter names, TypeFilter types, StateListener listener) {
    throw new UnsupportedOperationException("a watch cannot be a part of a transaction");
  }

  @Override
  public void awaitAll(List<? extends CompletableFuture<?>> calls) {
    try {
      calls.forEach(CompletableFuture::join);
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  @Override
  public ClientContext context() {
    return context;
  }

  /** The type of an unconditional put, which needs no read; empty for any other operation. */
  private static String blindTypeOf(Operation<?> operation) {
    return operation.asRemoteCommand() instanceof GuardedWrite guarded
            && guarded.token() == 0
            && guarded.write() instanceof ValueCommands.Put put
            && !put.isConditional()
        ? put.type()
        : "";
  }

  private ObjectState stateOf(String name) {
    ObjectState read = requireNonNullElse(reads.get(name), ObjectState.absent(0));
    Write written = writes.get(name);
    return written == null ? read : written.state().fencedAt(read.fence());
  }

  private ListPage.Entry entryOf(String name) {
    ObjectState state = stateOf(name);
    return new ListPage.Entry(name, state, state.bytes().length, false);
  }

  private void put(String name, Write write) {
    Write earlier = writes.get(name);
    long bytes =
        writtenBytes
            + write.state().bytes().length
            - (earlier == null ? 0 : earlier.state().bytes().length);
    if (earlier == null && writes.size() == CommitRecord.MAX_NAMES) {
      throw new IllegalArgumentException(
          "a transaction writes at most " + CommitRecord.MAX_NAMES + " names");
    }
    if (bytes > MAX_WRITTEN_BYTES) {
      throw new IllegalArgumentException("a transaction writes at most 4 MiB");
    }
    writtenBytes = bytes;
    writes.put(name, write);
  }

  private synchronized void checkOpen() {
    if (closed) {
      throw new IllegalStateException("this handle belongs to a transaction that has ended");
    }
  }
}
