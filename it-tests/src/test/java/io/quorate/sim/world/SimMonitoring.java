package io.quorate.sim.world;

import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.server.internal.health.HealthMonitor;
import java.util.List;

/** Adds client metrics and health monitors to a world, which otherwise has none. */
public final class SimMonitoring {
  private SimMonitoring() {}

  public static QuorateClient newMeteredClient(World world, String host, ClientMetrics meters) {
    SimClientRuntime runtime =
        new SimClientRuntime(world, new SimProcess(world.timeline(), host)) {
          @Override
          public ClientMetrics metrics() {
            return meters;
          }
        };
    return QuorateClient.open(runtime, world.nodes().stream().map(SimNode::address).toList());
  }

  /** The monitor runs until the node crashes. */
  public static void startHealthMonitor(
      World world, SimNode node, HealthMonitor.Listener listener) {
    List<Address> addresses = world.nodes().stream().map(SimNode::address).toList();
    QuorateClient client =
        QuorateClient.open(new SimClientRuntime(world, node.process()), addresses);
    HealthMonitor.start(client.context(), node.status(), node::lag, listener);
  }
}
