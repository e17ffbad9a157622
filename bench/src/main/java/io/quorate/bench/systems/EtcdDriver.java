package io.quorate.bench.systems;

import static com.google.protobuf.ByteString.copyFromUtf8;
import static com.google.protobuf.UnsafeByteOperations.unsafeWrap;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Mutex;
import io.quorate.bench.systems.etcd.Etcd.Action;
import io.quorate.bench.systems.etcd.Etcd.Condition;
import io.quorate.bench.systems.etcd.Etcd.PutRequest;
import io.quorate.bench.systems.etcd.Etcd.RangeRequest;
import io.quorate.bench.systems.etcd.Etcd.RangeResponse;
import io.quorate.bench.systems.etcd.Etcd.TxnRequest;
import io.quorate.bench.systems.etcd.Etcd.TxnResponse;
import io.quorate.bench.systems.etcd.KVGrpc;
import io.quorate.client.Versioned;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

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
            .addConditions(
                Condition.newBuilder()
                    .setSubject(Condition.Subject.LAST_REVISION)
                    .setKey(copyFromUtf8(key))
                    .setLastRevision(version))
            .addThen(Action.newBuilder().setWrite(write(key, value)))
            .addOtherwise(Action.newBuilder().setLookup(lookup(key, false)))
            .build();
    return grpc.call(KVGrpc.getTxnMethod(), transaction).thenApply(EtcdDriver::toCasOutcome);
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

  private static PutRequest write(String key, byte[] value) {
    return PutRequest.newBuilder().setKey(copyFromUtf8(key)).setValue(unsafeWrap(value)).build();
  }

  private static CasOutcome toCasOutcome(TxnResponse response) {
    return response.getHeld()
        ? CasOutcome.of(true)
        : new CasOutcome(false, versioned(response.getEffects(0).getFound()));
  }

  private static Optional<Versioned> versioned(RangeResponse found) {
    return found.getItemsCount() == 0
        ? Optional.empty()
        : Optional.of(
            new Versioned(
                found.getItems(0).getValue().toByteArray(), found.getItems(0).getLastRevision()));
  }
}
