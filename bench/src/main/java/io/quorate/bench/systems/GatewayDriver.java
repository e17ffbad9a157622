package io.quorate.bench.systems;

import static com.google.protobuf.UnsafeByteOperations.unsafeWrap;

import io.quorate.bench.driver.Driver;
import io.quorate.client.Versioned;
import io.quorate.proto.v1.CompareAndSetRequest;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.CounterGetRequest;
import io.quorate.proto.v1.CounterGetResponse;
import io.quorate.proto.v1.GetRequest;
import io.quorate.proto.v1.GetResponse;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.PutRequest;
import io.quorate.proto.v1.PutResponse;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Drives Quorate through its gRPC gateway, as a client in any language would. */
record GatewayDriver(UnaryGrpcClient grpc) implements Driver {
  @Override
  public CompletableFuture<Optional<Versioned>> get(String key) {
    var request = GetRequest.newBuilder().setKey(key).build();
    return grpc.call(KeyValueGrpc.getGetMethod(), request).thenApply(GatewayDriver::versioned);
  }

  @Override
  public CompletableFuture<Long> put(String key, byte[] value) {
    var request = PutRequest.newBuilder().setKey(key).setValue(unsafeWrap(value)).build();
    return grpc.call(KeyValueGrpc.getPutMethod(), request).thenApply(PutResponse::getVersion);
  }

  @Override
  public CompletableFuture<CasOutcome> compareAndSet(String key, long version, byte[] value) {
    var request =
        CompareAndSetRequest.newBuilder()
            .setKey(key)
            .setExpectedVersion(version)
            .setValue(unsafeWrap(value));
    return grpc.call(KeyValueGrpc.getCompareAndSetMethod(), request.build())
        .thenApply(response -> CasOutcome.of(response.getSucceeded()));
  }

  @Override
  public CounterHandle counter(String name) {
    var add = CounterAddRequest.newBuilder().setName(name).setDelta(1).build();
    var get = CounterGetRequest.newBuilder().setName(name).build();
    return CounterHandle.of(
        () -> grpc.call(ObjectsGrpc.getCounterAddMethod(), add),
        () ->
            grpc.call(ObjectsGrpc.getCounterGetMethod(), get)
                .thenApply(CounterGetResponse::getValue));
  }

  @Override
  public void close() {
    grpc.close();
  }

  private static Optional<Versioned> versioned(GetResponse response) {
    return response.getFound()
        ? Optional.of(new Versioned(response.getValue().toByteArray(), response.getVersion()))
        : Optional.empty();
  }
}
