package io.quorate.client.internal.kv;

import io.quorate.client.KeyValue;
import io.quorate.client.KeyValue.CasResult;
import io.quorate.client.Versioned;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.listing.ListPageReader;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.construction.internal.object.ExpiryAndFencing;
import io.quorate.construction.internal.object.ExpiryAndFencing.GuardedWrite;
import io.quorate.construction.internal.object.ExpiryAndFencing.WriteResult;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.value.ValueCommands;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The key-value calls: each key is an object of the value type.
 *
 * @param token guards the writes, unless it is 0
 * @param ttlMicros how long written keys live; 0 for ever
 */
public record ReplicatedKeyValue(
    CallExecutor executor, ClientContext context, long token, long ttlMicros) implements KeyValue {
  private static final Operation<Optional<ObjectState>> GET = new ValueCommands.Get();
  private static final Duration MIN_TTL = Duration.ofMillis(1);
  private static final Duration MAX_TTL = Duration.ofDays(3650);

  public ReplicatedKeyValue(CallExecutor executor, ClientContext context) {
    this(executor, context, 0, 0);
  }

  @Override
  public ReplicatedKeyValue withTtl(Duration ttl) {
    if (ttl.compareTo(MIN_TTL) < 0 || ttl.compareTo(MAX_TTL) > 0) {
      throw new IllegalArgumentException("the time to live must be from 1 ms to 3,650 days");
    }
    return new ReplicatedKeyValue(executor, context, token, TimeUnit.MICROSECONDS.convert(ttl));
  }

  @Override
  public KeyValue withFencingToken(long token) {
    if (token <= 0) {
      throw new IllegalArgumentException("the fencing token must be above zero, not " + token);
    }
    return new ReplicatedKeyValue(executor, context, token, ttlMicros);
  }

  @Override
  public Optional<Versioned> get(String key) {
    return executor.sync(request(key, 0, GET)).map(ReplicatedKeyValue::versioned);
  }

  @Override
  public CompletableFuture<Optional<Versioned>> getAsync(String key) {
    return executor
        .async(request(key, 0, GET))
        .thenApply(found -> found.map(ReplicatedKeyValue::versioned));
  }

  @Override
  public long put(String key, byte[] value) {
    return executor.sync(putRequest(key, value));
  }

  @Override
  public CompletableFuture<Long> putAsync(String key, byte[] value) {
    return executor.async(putRequest(key, value));
  }

  @Override
  public boolean delete(String key) {
    return executor.sync(deleteRequest(key, ValueCommands.ANY_VERSION));
  }

  @Override
  public CompletableFuture<Boolean> deleteAsync(String key) {
    return executor.async(deleteRequest(key, ValueCommands.ANY_VERSION));
  }

  @Override
  public CasResult compareAndSet(String key, long expectedVersion, byte[] value) {
    return executor.sync(compareAndSetRequest(key, expectedVersion, value));
  }

  @Override
  public CompletableFuture<CasResult> compareAndSetAsync(
      String key, long expectedVersion, byte[] value) {
    return executor.async(compareAndSetRequest(key, expectedVersion, value));
  }

  @Override
  public boolean compareAndDelete(String key, long expectedVersion) {
    return executor.sync(deleteRequest(key, checkVersion(expectedVersion)));
  }

  @Override
  public CompletableFuture<Boolean> compareAndDeleteAsync(String key, long expectedVersion) {
    return executor.async(deleteRequest(key, checkVersion(expectedVersion)));
  }

  @Override
  public OptionalLong renew(String key, Duration ttl) {
    return executor.sync(withTtl(ttl).renewRequest(key));
  }

  @Override
  public CompletableFuture<OptionalLong> renewAsync(String key, Duration ttl) {
    return executor.async(withTtl(ttl).renewRequest(key));
  }

  @Override
  public Page list(String prefix, String after, int limit) {
    return executor.sync(listRequest(prefix, after, limit));
  }

  @Override
  public Stream<Entry> list(String prefix) {
    Function<String, Page> fetch = after -> list(prefix, after, WireCodec.MAX_SCAN_NAMES);
    return Stream.iterate(fetch.apply(""), Objects::nonNull, p -> p.next().map(fetch).orElse(null))
        .flatMap(page -> page.entries().stream());
  }

  @Override
  public CompletableFuture<Page> listAsync(String prefix, String after, int limit) {
    return executor.async(listRequest(prefix, after, limit));
  }

  @Override
  public Watch watch(String key, Listener listener) {
    return WatchDispatcher.start(executor, context, KeyWatchAdapter.filterOf(key, false), listener);
  }

  @Override
  public Watch watchPrefix(String prefix, Listener listener) {
    context.requireNativeNodes("a watch of a prefix");
    return WatchDispatcher.start(
        executor, context, KeyWatchAdapter.filterOf(prefix, true), listener);
  }

  /** Copies the value, because the state may be the base of our next proposal. */
  static Versioned versioned(ObjectState state) {
    Optional<Instant> expiresAt =
        state.expiresAt() == 0
            ? Optional.empty()
            : Optional.of(Instant.EPOCH.plus(state.expiresAt(), ChronoUnit.MICROS));
    return new Versioned(state.bytes().clone(), state.version(), expiresAt);
  }

  private long expiresAt() {
    return ttlMicros == 0 ? 0 : context.loop().wallMicros() + ttlMicros;
  }

  private CallRequest<Long> putRequest(String key, byte[] value) {
    var put = new ValueCommands.Put(ValueCommands.ANY_VERSION, copyOf(value), expiresAt());
    return write(key, value.length, put, WriteResult::version);
  }

  private CallRequest<CasResult> compareAndSetRequest(String key, long expected, byte[] value) {
    var put = new ValueCommands.Put(checkVersion(expected), copyOf(value), expiresAt());
    return write(
        key, value.length, put, result -> new CasResult(result.applied(), result.version()));
  }

  private CallRequest<Boolean> deleteRequest(String key, long expected) {
    return write(key, 0, new ValueCommands.Delete(expected), WriteResult::applied);
  }

  private CallRequest<OptionalLong> renewRequest(String key) {
    return write(
        key,
        0,
        new ValueCommands.Renew(expiresAt()),
        result -> result.applied() ? OptionalLong.of(result.version()) : OptionalLong.empty());
  }

  private <R> CallRequest<R> write(
      String key, int bytes, ExpiryAndFencing.Write write, Function<WriteResult, R> answer) {
    return request(key, bytes, new GuardedWrite(token, write).map(answer));
  }

  private CallRequest<Page> listRequest(String prefix, String after, int limit) {
    if (limit < 1) {
      throw new IllegalArgumentException("the limit must be at least 1, not " + limit);
    }
    Limits.checkText("prefix", prefix, Limits.MAX_NAME_BYTES);
    // A short page may end at a name that is longer than any key, such as a queue's segment.
    Limits.checkText("key to go on after", after, Limits.MAX_CELL_NAME_BYTES);
    context.requireNativeNodes("a listing");
    return new CallRequest<>(
        ClientMetrics.Kind.LIST,
        prefix,
        ListPageReader.PAGE_BYTES,
        call ->
            new ListPageReader(context, ReplicatedKeyValue::versioned, prefix, limit, call)
                .scan(after));
  }

  private <R> CallRequest<R> request(String key, int bytes, Operation<R> operation) {
    return context.invoke(ObjectNames.checkName(key), bytes, operation);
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
