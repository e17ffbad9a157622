package io.quorate.server.internal.rpc;

import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.quorate.client.internal.Client;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.proto.v1.KeyValueGrpc;
import io.quorate.proto.v1.ObjectsGrpc;
import io.quorate.proto.v1.RegistersGrpc;
import java.util.ArrayList;
import java.util.List;

/** Runs the SDK for clients in other languages. */
public final class Gateway {
  private Gateway() {}

  /** Serves through a client whose futures complete on the node's loop. */
  public static List<ServerServiceDefinition> services(Loop loop, Client client, Homes homes) {
    Routes routes = new Routes(loop, client, homes);
    List<ServerMethodDefinition<?, ?>> objects = new ArrayList<>(CounterCalls.on(routes));
    objects.addAll(LeaseCalls.on(routes));
    objects.addAll(QueueCalls.on(routes));
    return List.of(
        Services.service(RegistersGrpc.getServiceDescriptor(), RegisterCalls.on(routes)),
        Services.service(KeyValueGrpc.getServiceDescriptor(), KeyValueCalls.on(routes)),
        Services.service(ObjectsGrpc.getServiceDescriptor(), objects));
  }
}
