package io.quorate.server.internal.gateway;

import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.quorate.client.internal.QuorateClient;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.RegistersGrpc;
import io.quorate.server.internal.grpc.GrpcBindings;
import java.util.ArrayList;
import java.util.List;

/** The gRPC services through which clients in other languages use the SDK that runs in the node. */
public final class Gateway {
  private Gateway() {}

  /** Serves through a client whose futures complete on the node's loop. */
  public static List<ServerServiceDefinition> services(EventLoop loop, QuorateClient client) {
    GatewayMethodBinder binder = new GatewayMethodBinder(loop, client);
    List<ServerMethodDefinition<?, ?>> objects = new ArrayList<>(CounterHandlers.on(binder));
    objects.addAll(ObjectHandlers.on(binder));
    objects.addAll(CatalogHandlers.on(binder));
    objects.addAll(LeaseHandlers.on(binder));
    objects.addAll(QueueHandlers.on(binder));
    return List.of(
        GrpcBindings.service(RegistersGrpc.getServiceDescriptor(), RegisterHandlers.on(binder)),
        GrpcBindings.service(KeyValueGrpc.getServiceDescriptor(), KeyValueHandlers.on(binder)),
        GrpcBindings.service(ObjectsGrpc.getServiceDescriptor(), objects));
  }
}
