package io.quorate.client.internal;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import io.quorate.construction.internal.types.ValueType;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/** The key-value calls: each key is an object of the value type. */
record ClusterKeyValue(Caller caller, Protocols protocols) implements KeyValue {
  private static final Operation<Optional<State>> GET = ValueType.get();

  @Override
  public Optional<Versioned> get(String key) {
    return caller.sync(on(key, 0, GET)).map(ClusterKeyValue::versioned);
  }

  @Override
  public CompletableFuture<Optional<Versioned>> getAsync(String key) {
    return caller.async(on(key, 0, GET)).thenApply(found -> found.map(ClusterKeyValue::versioned));
  }

  @Override
  public long put(String key, byte[] value) {
    return caller.sync(putting(key, value));
  }

  @Override
  public CompletableFuture<Long> putAsync(String key, byte[] value) {
    return caller.async(putting(key, value));
  }

  @Override
  public boolean delete(String key) {
    return caller.sync(on(key, 0, ValueType.delete()));
  }

  @Override
  public CompletableFuture<Boolean> deleteAsync(String key) {
    return caller.async(on(key, 0, ValueType.delete()));
  }

  @Override
  public CasResult compareAndSet(String key, long expectedVersion, byte[] value) {
    return caller.sync(setting(key, expectedVersion, value));
  }

  @Override
  public CompletableFuture<CasResult> compareAndSetAsync(
      String key, long expectedVersion, byte[] value) {
    return caller.async(setting(key, expectedVersion, value));
  }

  @Override
  public boolean compareAndDelete(String key, long expectedVersion) {
    return caller.sync(deleting(key, expectedVersion));
  }

  @Override
  public CompletableFuture<Boolean> compareAndDeleteAsync(String key, long expectedVersion) {
    return caller.async(deleting(key, expectedVersion));
  }

  @Override
  public Page list(String prefix, String after, int limit) {
    return caller.sync(listing(prefix, after, limit));
  }

  @Override
  public Stream<Entry> list(String prefix) {
    Function<String, Page> fetch = after -> list(prefix, after, Wire.MAX_SCAN_NAMES);
    return Stream.iterate(fetch.apply(""), Objects::nonNull, p -> p.next().map(fetch).orElse(null))
        .flatMap(page -> page.entries().stream());
  }

  @Override
  public CompletableFuture<Page> listAsync(String prefix, String after, int limit) {
    return caller.async(listing(prefix, after, limit));
  }

  /** Copies the value, because the state may be the base of our next proposal. */
  static Versioned versioned(State state) {
    return new Versioned(state.bytes().clone(), state.version());
  }

  private Request<Long> putting(String key, byte[] value) {
    byte[] copy = copyOf(value);
    return on(key, copy.length, ValueType.put(copy));
  }

  private Request<CasResult> setting(String key, long expected, byte[] value) {
    byte[] copy = copyOf(value);
    return on(
        key, copy.length, ValueType.compareAndSet(checkVersion(expected), copy, CasResult::new));
  }

  private Request<Boolean> deleting(String key, long expected) {
    return on(key, 0, ValueType.compareAndDelete(checkVersion(expected)));
  }

  private Request<Page> listing(String prefix, String after, int limit) {
    if (limit < 1) {
      throw new IllegalArgumentException("the limit must be at least 1, not " + limit);
    }
    return protocols.list(
        Limits.checkText("prefix", prefix, Limits.MAX_NAME_BYTES),
        Limits.checkText("key to go on after", after, Limits.MAX_NAME_BYTES),
        limit);
  }

  private <R> Request<R> on(String key, int bytes, Operation<R> operation) {
    return protocols.invoke(Limits.checkName(key), bytes, operation);
  }

  private static byte[] copyOf(byte[] value) {
    return Limits.checkValue("value", value).clone();
  }

  private static long checkVersion(long version) {
    if (version < 0) {
      throw new IllegalArgumentException("the expected version is negative: " + version);
    }
    return version;
  }
}
