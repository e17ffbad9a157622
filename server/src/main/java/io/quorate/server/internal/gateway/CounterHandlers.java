package io.quorate.server.internal.gateway;

import static io.quorate.server.internal.gateway.StoreRequests.onCluster;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.internal.store.ObjectAccess;
import io.quorate.client.internal.store.ReplicatedCounter;
import io.quorate.construction.internal.cell.ObjectNames;
import io.quorate.proto.v1.CounterAddRequest;
import io.quorate.proto.v1.CounterAddResponse;
import io.quorate.proto.v1.CounterGetRequest;
import io.quorate.proto.v1.CounterGetResponse;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.server.internal.security.Permission;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The gateway's calls on counters. */
final class CounterHandlers {
  private CounterHandlers() {}

  static List<ServerMethodDefinition<?, ?>> on(GatewayMethodBinder binder) {
    return List.of(
        binder.unary(
            ObjectsGrpc.getCounterAddMethod(),
            Permission.WRITE,
            CounterAddRequest::getName,
            onCluster(CounterHandlers::counterAdd)),
        binder.unary(
            ObjectsGrpc.getCounterGetMethod(),
            Permission.READ,
            CounterGetRequest::getName,
            onCluster(CounterHandlers::counterGet)));
  }

  static CompletableFuture<CounterAddResponse> counterAdd(
      ObjectAccess access, CounterAddRequest request) {
    return new ReplicatedCounter(access, ObjectNames.checkName(request.getName()))
        .addAsync(request.getDelta())
        .thenApply(total -> CounterAddResponse.newBuilder().setValue(total).build());
  }

  static CompletableFuture<CounterGetResponse> counterGet(
      ObjectAccess access, CounterGetRequest request) {
    return new ReplicatedCounter(access, ObjectNames.checkName(request.getName()))
        .getAsync()
        .thenApply(total -> CounterGetResponse.newBuilder().setValue(total).build());
  }
}
