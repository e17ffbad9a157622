package io.quorate.bench.systems;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.driver.ProxiedPort;
import io.quorate.bench.paxos.PaxosClient;
import io.quorate.bench.paxos.PaxosNode;
import java.util.List;
import java.util.OptionalInt;

/** Starts a cluster of the Paxos baseline. */
record PaxosLauncher(RunEnvironment environment) implements SystemLauncher {
  @Override
  public String methodology() {
    return "Multi-Paxos with a stable leader, on Quorate's transport and storage engine. Its client"
        + " finds the leader, and retries by itself.";
  }

  @Override
  public Deployment start(NodeProcesses nodes) {
    return new Cluster(environment, nodes, nodes.allocatePorts()).start();
  }

  private record Cluster(
      RunEnvironment environment, NodeProcesses processes, List<ProxiedPort> ports)
      implements LocalCluster {
    @Override
    public List<String> command(int node) {
      return environment.javaCommand(
          PaxosNode.class.getName(),
          Integer.toString(node),
          processes.data(node).toString(),
          ProxiedPort.join(ProxiedPort.seenBy(node, ports)));
    }

    @Override
    public boolean isServing(int node) {
      return ports.get(node).isOpen();
    }

    @Override
    public Driver connect(int ordinal) {
      return new PaxosDriver(client());
    }

    @Override
    public OptionalInt leader() {
      try (PaxosClient client = client()) {
        BoundedWaits.retry(() -> client.get("/"));
        return client.leader();
      }
    }

    @Override
    public String version() {
      return QuorateLauncher.ownVersion();
    }

    private PaxosClient client() {
      return PaxosClient.connect(ProxiedPort.join(ProxiedPort.advertised(ports)));
    }
  }
}
