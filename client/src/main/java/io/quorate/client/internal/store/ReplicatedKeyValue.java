package io.quorate.client.internal.store;

import static java.util.Objects.requireNonNull;

import io.quorate.client.KeyValue;
import io.quorate.client.KeyValue.CasResult;
import io.quorate.client.Lease;
import io.quorate.client.Versioned;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.object.ExpiryAndFencing.WriteResult;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.construction.internal.type.value.ValueType;
import io.quorate.proto.v1.Entry;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The key-value calls: each key is an object of the value type. */
public record ReplicatedKeyValue(TypedStore store) implements KeyValue {
  public ReplicatedKeyValue(ObjectAccess access) {
    this(new TypedStore(access, ValueType.FILTER));
  }

  @Override
  public KeyValue withTtl(Duration ttl) {
    return new ReplicatedKeyValue(store.withTtl(ttl));
  }

  @Override
  public KeyValue withFencingToken(long token) {
    return new ReplicatedKeyValue(store.withFencingToken(token));
  }

  @Override
  public KeyValue withLease(Lease lease) {
    return new ReplicatedKeyValue(store.withLease(lease));
  }

  @Override
  public Optional<Versioned> get(String key) {
    return store.get(key).sync().map(ReplicatedKeyValue::versioned);
  }

  @Override
  public CompletableFuture<Optional<Versioned>> getAsync(String key) {
    return store.get(key).async().thenApply(found -> found.map(ReplicatedKeyValue::versioned));
  }

  @Override
  public long put(String key, byte[] value) {
    return putCall(key, value).sync();
  }

  @Override
  public CompletableFuture<Long> putAsync(String key, byte[] value) {
    return putCall(key, value).async();
  }

  @Override
  public boolean delete(String key) {
    return store.delete(key, ValueCommands.ANY_VERSION).sync();
  }

  @Override
  public CompletableFuture<Boolean> deleteAsync(String key) {
    return store.delete(key, ValueCommands.ANY_VERSION).async();
  }

  @Override
  public CasResult compareAndSet(String key, long expectedVersion, byte[] value) {
    return compareAndSetCall(key, expectedVersion, value).sync();
  }

  @Override
  public CompletableFuture<CasResult> compareAndSetAsync(
      String key, long expectedVersion, byte[] value) {
    return compareAndSetCall(key, expectedVersion, value).async();
  }

  @Override
  public boolean compareAndDelete(String key, long expectedVersion) {
    return store.delete(key, TypedStore.checkVersion(expectedVersion)).sync();
  }

  @Override
  public CompletableFuture<Boolean> compareAndDeleteAsync(String key, long expectedVersion) {
    return store.delete(key, TypedStore.checkVersion(expectedVersion)).async();
  }

  @Override
  public OptionalLong renew(String key, Duration ttl) {
    return store.renew(key, ttl).sync();
  }

  @Override
  public CompletableFuture<OptionalLong> renewAsync(String key, Duration ttl) {
    return store.renew(key, ttl).async();
  }

  @Override
  public Page list(String prefix, String after, int limit) {
    return pageOf(store.access().list(store.query(prefix).page(after, limit)));
  }

  @Override
  public Stream<Entry> list(String prefix) {
    return store.access().listAll(store.query(prefix)).map(ReplicatedKeyValue::entryOf);
  }

  @Override
  public CompletableFuture<Page> listAsync(String prefix, String after, int limit) {
    return store
        .access()
        .listAsync(store.query(prefix).page(after, limit))
        .thenApply(ReplicatedKeyValue::pageOf);
  }

  @Override
  public Watch watch(String key, Listener listener) {
    return store.watch(key, false, onStates(listener));
  }

  @Override
  public Watch watchPrefix(String prefix, Listener listener) {
    return store.watch(prefix, true, onStates(listener));
  }

  private TypedStore.Call<Long> putCall(String key, byte[] value) {
    return store.put(key, ValueCommands.ANY_VERSION, copyOf(value)).map(WriteResult::version);
  }

  private TypedStore.Call<CasResult> compareAndSetCall(String key, long expected, byte[] value) {
    return store
        .put(key, TypedStore.checkVersion(expected), copyOf(value))
        .map(
            r ->
                new CasResult(
                    r.applied(), r.version(), r.current().map(ReplicatedKeyValue::versioned)));
  }

  private static StateListener onStates(Listener listener) {
    requireNonNull(listener, "listener");
    return new StateListener(
        (key, state) -> listener.onChange(key, state.map(ReplicatedKeyValue::versioned)),
        listener::onCurrent,
        listener::onCutOff,
        listener::onFailure);
  }

  private static Page pageOf(ListPage page) {
    return new Page(page.entries().stream().map(ReplicatedKeyValue::entryOf).toList(), page.next());
  }

  private static Entry entryOf(ListPage.Entry entry) {
    return new Entry(entry.name(), versioned(entry.state()));
  }

  /** Copies the value, because the state may be the base of our next proposal. */
  private static Versioned versioned(ObjectState state) {
    return new Versioned(state.bytes().clone(), state.version(), TypedStore.expiryOf(state));
  }

  private static byte[] copyOf(byte[] value) {
    return Limits.checkValue("value", value).clone();
  }
}
