package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.driver.Port;
import io.quorate.bench.driver.Waits;
import io.quorate.bench.paxos.PaxosClient;
import io.quorate.bench.paxos.PaxosNode;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** The Paxos baseline. */
record PaxosRecipe(Site site) implements Recipe {
  @Override
  public String method() {
    return "Multi-Paxos with a stable leader, on Quorate's transport and storage engine. Its client"
        + " finds the leader, and retries by itself.";
  }

  @Override
  public Deployment start(Nodes nodes) {
    Cluster cluster = new Cluster(site, nodes, nodes.ports());
    nodes.run(cluster);
    return cluster;
  }

  private record Cluster(Site site, Nodes processes, List<Port> ports)
      implements Deployment, Nodes.Program {
    @Override
    public List<String> command(int node) {
      return site.java(
          PaxosNode.class.getName(),
          Integer.toString(node),
          processes.data(node).toString(),
          Port.join(Port.seenBy(node, ports)));
    }

    @Override
    public boolean serves(int node) {
      return ports.get(node).isOpen();
    }

    @Override
    public Driver connect(int ordinal) {
      return new PaxosDriver(client());
    }

    @Override
    public OptionalInt leader() {
      try (PaxosClient client = client()) {
        Waits.persist(() -> client.get("/"));
        return client.leader();
      }
    }

    @Override
    public Optional<Nodes> nodes() {
      return Optional.of(processes);
    }

    @Override
    public String version() {
      return QuorateRecipe.ownVersion();
    }

    private PaxosClient client() {
      return PaxosClient.connect(Port.join(Port.reached(ports)));
    }
  }
}
