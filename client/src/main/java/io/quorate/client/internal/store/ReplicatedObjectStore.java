package io.quorate.client.internal.store;

import static java.util.Objects.requireNonNull;

import io.quorate.client.KeyValue;
import io.quorate.client.Lease;
import io.quorate.client.ObjectStore;
import io.quorate.client.Stored;
import io.quorate.client.internal.listing.ListPage;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.SharedObject;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.codec.StoredState;
import io.quorate.construction.internal.object.ExpiryAndFencing.WriteResult;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeFilter;
import io.quorate.construction.internal.type.user.UserType;
import io.quorate.construction.internal.type.value.ValueCommands;
import io.quorate.primitives.Codec;
import io.quorate.proto.v1.Entry;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Stream;

/** The calls on all objects of one codec's type. It decodes on the caller's thread or a worker. */
public record ReplicatedObjectStore<T>(TypedStore store, Codec<T> codec) implements ObjectStore<T> {
  public ReplicatedObjectStore(ObjectAccess access, Codec<T> codec) {
    this(new TypedStore(access, TypeFilter.exactly(UserType.nameOf(codec.type()))), codec);
  }

  @Override
  public ObjectStore<T> withTtl(Duration ttl) {
    return new ReplicatedObjectStore<>(store.withTtl(ttl), codec);
  }

  @Override
  public ObjectStore<T> withFencingToken(long token) {
    return new ReplicatedObjectStore<>(store.withFencingToken(token), codec);
  }

  @Override
  public ObjectStore<T> withLease(Lease lease) {
    return new ReplicatedObjectStore<>(store.withLease(lease), codec);
  }

  @Override
  public SharedObject<T> object(String name, T initial) {
    return new ReplicatedObject<>(
        store, codec, ObjectNames.checkName(name), encode(requireNonNull(initial, "initial")));
  }

  @Override
  public ConcurrentMap<String, T> asMap(String prefix) {
    return new ObjectMap<>(this, Limits.checkText("prefix", prefix, Limits.MAX_NAME_BYTES));
  }

  @Override
  public Optional<Stored<T>> get(String name) {
    return store.get(name).sync().map(this::stored);
  }

  @Override
  public CompletableFuture<Optional<Stored<T>>> getAsync(String name) {
    return store.get(name).async().thenApply(found -> found.map(this::stored));
  }

  @Override
  public long put(String name, T value) {
    return putCall(name, value).sync();
  }

  @Override
  public CompletableFuture<Long> putAsync(String name, T value) {
    return putCall(name, value).async();
  }

  @Override
  public boolean delete(String name) {
    return store.delete(name, ValueCommands.ANY_VERSION).sync();
  }

  @Override
  public CompletableFuture<Boolean> deleteAsync(String name) {
    return store.delete(name, ValueCommands.ANY_VERSION).async();
  }

  @Override
  public CasResult<T> compareAndSet(String name, long expectedVersion, T value) {
    return resultOf(compareAndSetCall(name, expectedVersion, value).sync());
  }

  @Override
  public CompletableFuture<CasResult<T>> compareAndSetAsync(
      String name, long expectedVersion, T value) {
    return compareAndSetCall(name, expectedVersion, value).async().thenApply(this::resultOf);
  }

  @Override
  public boolean compareAndDelete(String name, long expectedVersion) {
    return store.delete(name, TypedStore.checkVersion(expectedVersion)).sync();
  }

  @Override
  public CompletableFuture<Boolean> compareAndDeleteAsync(String name, long expectedVersion) {
    return store.delete(name, TypedStore.checkVersion(expectedVersion)).async();
  }

  @Override
  public OptionalLong renew(String name, Duration ttl) {
    return store.renew(name, ttl).sync();
  }

  @Override
  public CompletableFuture<OptionalLong> renewAsync(String name, Duration ttl) {
    return store.renew(name, ttl).async();
  }

  @Override
  public Page<T> list(String prefix, String after, int limit) {
    return pageOf(store.access().list(store.query(prefix).page(after, limit)));
  }

  @Override
  public Stream<Entry<T>> list(String prefix) {
    return store.access().listAll(store.query(prefix)).map(this::entryOf);
  }

  @Override
  public CompletableFuture<Page<T>> listAsync(String prefix, String after, int limit) {
    return store.access().listAsync(store.query(prefix).page(after, limit)).thenApply(this::pageOf);
  }

  @Override
  public KeyValue.Watch watch(String name, Listener<T> listener) {
    return store.watch(name, false, onStates(listener));
  }

  @Override
  public KeyValue.Watch watchPrefix(String prefix, Listener<T> listener) {
    return store.watch(prefix, true, onStates(listener));
  }

  private TypedStore.Call<Long> putCall(String name, T value) {
    return store.put(name, ValueCommands.ANY_VERSION, encode(value)).map(WriteResult::version);
  }

  private TypedStore.Call<WriteResult> compareAndSetCall(String name, long expected, T value) {
    TypedStore.checkVersion(expected);
    // The call may run after its caller has changed a mutable value, so it gets a copy.
    T copy = codec.decode(encode(value));
    return store.update(name, codec, operations -> operations.compareAndSet(expected, copy));
  }

  private StateListener onStates(Listener<T> listener) {
    requireNonNull(listener, "listener");
    return new StateListener(
        (name, state) -> listener.onChange(name, state.map(this::stored)),
        listener::onCurrent,
        listener::onCutOff,
        listener::onFailure);
  }

  private CasResult<T> resultOf(WriteResult result) {
    return new CasResult<>(result.applied(), result.version(), result.current().map(this::stored));
  }

  private Page<T> pageOf(ListPage page) {
    return new Page<>(page.entries().stream().map(this::entryOf).toList(), page.next());
  }

  private Entry<T> entryOf(ListPage.Entry entry) {
    try {
      return new Entry<>(entry.name(), stored(entry.state()));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(Strings.quote(entry.name()) + ": " + e.getMessage(), e);
    }
  }

  /** Copies the bytes, because a codec may hand the very same array to the user. */
  private Stored<T> stored(ObjectState state) {
    return new Stored<>(
        codec.decode(state.bytes().clone()), state.version(), TypedStore.expiryOf(state));
  }

  private byte[] encode(T value) {
    return StoredState.encode(codec, requireNonNull(value, "value"));
  }
}
