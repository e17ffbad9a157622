package io.quorate.server.internal.gateway;

import io.grpc.ServerMethodDefinition;
import io.quorate.client.Quorate;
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
            CounterHandlers::counterAdd),
        binder.unary(
            ObjectsGrpc.getCounterGetMethod(),
            Permission.READ,
            CounterGetRequest::getName,
            CounterHandlers::counterGet));
  }

  private static CompletableFuture<CounterAddResponse> counterAdd(
      Quorate quorate, CounterAddRequest request) {
    return quorate
        .counter(request.getName())
        .addAsync(request.getDelta())
        .thenApply(total -> CounterAddResponse.newBuilder().setValue(total).build());
  }

  private static CompletableFuture<CounterGetResponse> counterGet(
      Quorate quorate, CounterGetRequest request) {
    return quorate
        .counter(request.getName())
        .getAsync()
        .thenApply(total -> CounterGetResponse.newBuilder().setValue(total).build());
  }
}
