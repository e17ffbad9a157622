package io.quorate.bench.systems;

import static com.google.protobuf.ByteString.copyFromUtf8;
import static com.google.protobuf.UnsafeByteOperations.unsafeWrap;

import com.google.protobuf.ByteString;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Mutex;
import io.quorate.bench.systems.etcd.Etcd.Action;
import io.quorate.bench.systems.etcd.Etcd.Condition;
import io.quorate.bench.systems.etcd.Etcd.Item;
import io.quorate.bench.systems.etcd.Etcd.PutRequest;
import io.quorate.bench.systems.etcd.Etcd.RangeRequest;
import io.quorate.bench.systems.etcd.Etcd.RangeResponse;
import io.quorate.bench.systems.etcd.Etcd.TxnRequest;
import io.quorate.bench.systems.etcd.Etcd.TxnResponse;
import io.quorate.bench.systems.etcd.KVGrpc;
import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** Drives etcd through its v3 API. A key's version is the revision of its last write. */
record EtcdDriver(UnaryGrpcClient grpc) implements Driver {
  @Override
  public CompletableFuture<Optional<Versioned>> get(String key) {
    return range(key, false).thenApply(EtcdDriver::versioned);
  }

  @Override
  public CompletableFuture<Optional<Versioned>> getStale(String key) {
    // A member that lags may not have the key yet.
    return range(key, true)
        .thenApply(EtcdDriver::versioned)
        .thenCompose(
            found -> found.isPresent() ? CompletableFuture.completedFuture(found) : get(key));
  }

  @Override
  public CompletableFuture<Long> put(String key, byte[] value) {
    return grpc.call(KVGrpc.getPutMethod(), write(key, value))
        .thenApply(written -> written.getHeader().getRevision());
  }

  @Override
  public CompletableFuture<CasOutcome> compareAndSet(String key, long version, byte[] value) {
    TxnRequest transaction =
        TxnRequest.newBuilder()
            .addConditions(isAtVersion(key, version))
            .addThen(Action.newBuilder().setWrite(write(key, value)))
            .addOtherwise(Action.newBuilder().setLookup(lookup(key, false)))
            .build();
    return grpc.call(KVGrpc.getTxnMethod(), transaction).thenApply(EtcdDriver::toCasOutcome);
  }

  @Override
  public CompletableFuture<List<KeyValue.Entry>> list(String prefix) {
    // No UTF-8 text has the byte 0xff, so every key with the prefix sorts before this end.
    ByteString end = copyFromUtf8(prefix).concat(ByteString.fromHex("ff"));
    RangeRequest range = lookup(prefix, false).toBuilder().setEnd(end).build();
    return grpc.call(KVGrpc.getRangeMethod(), range)
        .thenApply(found -> found.getItemsList().stream().map(EtcdDriver::entry).toList());
  }

  @Override
  public CompletableFuture<List<Optional<Versioned>>> getAll(List<String> keys) {
    TxnRequest transaction = TxnRequest.newBuilder().addAllThen(lookups(keys, false)).build();
    return grpc.call(KVGrpc.getTxnMethod(), transaction).thenApply(EtcdDriver::found);
  }

  @Override
  public CompletableFuture<?> updateAll(List<String> keys, UnaryOperator<List<byte[]>> change) {
    return new EtcdUpdate(grpc, keys, change).run();
  }

  /** An increment is a blind write, since etcd counts the writes of each key. */
  @Override
  public CounterHandle counter(String name) {
    byte[] nothing = {};
    return CounterHandle.of(
        () -> put(name, nothing),
        () ->
            range(name, false)
                .thenApply(f -> f.getItemsCount() == 0 ? 0 : f.getItems(0).getWrites()));
  }

  @Override
  public Mutex mutex(String name) {
    return new EtcdMutex(grpc, name);
  }

  @Override
  public void close() {
    grpc.close();
  }

  private CompletableFuture<RangeResponse> range(String key, boolean local) {
    return grpc.call(KVGrpc.getRangeMethod(), lookup(key, local));
  }

  private static RangeRequest lookup(String key, boolean local) {
    return RangeRequest.newBuilder().setKey(copyFromUtf8(key)).setLocal(local).build();
  }

  static List<Action> lookups(List<String> keys, boolean local) {
    return keys.stream()
        .map(key -> Action.newBuilder().setLookup(lookup(key, local)).build())
        .toList();
  }

  static Condition isAtVersion(String key, long version) {
    return Condition.newBuilder()
        .setSubject(Condition.Subject.LAST_REVISION)
        .setKey(copyFromUtf8(key))
        .setLastRevision(version)
        .build();
  }

  /** The answers of a transaction whose actions were all lookups. */
  static List<Optional<Versioned>> found(TxnResponse response) {
    return response.getEffectsList().stream().map(effect -> versioned(effect.getFound())).toList();
  }

  static PutRequest write(String key, byte[] value) {
    return PutRequest.newBuilder().setKey(copyFromUtf8(key)).setValue(unsafeWrap(value)).build();
  }

  private static CasOutcome toCasOutcome(TxnResponse response) {
    return response.getHeld()
        ? CasOutcome.of(true)
        : new CasOutcome(false, versioned(response.getEffects(0).getFound()));
  }

  private static Optional<Versioned> versioned(RangeResponse found) {
    return found.getItemsCount() == 0 ? Optional.empty() : Optional.of(state(found.getItems(0)));
  }

  private static KeyValue.Entry entry(Item item) {
    return new KeyValue.Entry(item.getKey().toStringUtf8(), state(item));
  }

  private static Versioned state(Item item) {
    return new Versioned(item.getValue().toByteArray(), item.getLastRevision());
  }
}
