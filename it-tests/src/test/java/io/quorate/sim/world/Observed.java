package io.quorate.sim.world;

import io.quorate.client.internal.Client;
import io.quorate.client.internal.quorum.Address;
import io.quorate.construction.internal.pipelined.Meters;
import io.quorate.server.internal.health.Sentry;
import java.util.List;

/** Puts meters and sentries into a world, which otherwise has none. */
public final class Observed {
  private Observed() {}

  public static Client client(World world, String host, Meters meters) {
    SimPlatform platform =
        new SimPlatform(world, new SimProcess(world.timeline(), host)) {
          @Override
          public Meters meters() {
            return meters;
          }
        };
    return Client.open(platform, world.nodes().stream().map(SimNode::address).toList());
  }

  /** The sentry lasts until the node crashes. */
  public static void post(World world, SimNode node, Sentry.Listener listener) {
    List<Address> addresses = world.nodes().stream().map(SimNode::address).toList();
    Client client = Client.open(new SimPlatform(world, node.process()), addresses);
    node.switchboard().reportLag(node::lag);
    Sentry.start(client.protocols(), node.switchboard(), listener);
  }
}
