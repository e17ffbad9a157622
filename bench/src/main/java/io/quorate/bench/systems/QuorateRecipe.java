package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.driver.Port;
import io.quorate.bench.result.Contender;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.runtime.Prober;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Quorate's nodes, and the three ways to use them. */
record QuorateRecipe(Contender way, Site site) implements Recipe {
  @Override
  public String method() {
    return switch (way) {
      case CLASSIC ->
          "Algorithm 1 on atomic registers, with one object for each key. It is slow, so it gets"
              + " fewer keys, clients and calls a second than the others, and no faults.";
      case GATEWAY ->
          "Unary gRPC calls, from the same client code as etcd's. "
              + switch (site.routing()) {
                case ONE ->
                    "Each client keeps to one node, and different clients use different nodes.";
                case ROUND_ROBIN -> "Calls go to the nodes in turn.";
                case HOME -> "The client sends each key to a fixed node, so no update is cold.";
              }
              + " Under faults it begins at the victim, and moves on after an error or %d ms."
                  .formatted(site.attemptTimeout().toMillis());
      default -> "The pipelined construction, through the SDK's futures, with default settings.";
    };
  }

  @Override
  public Deployment start(Nodes nodes) {
    List<Port> ports = nodes.ports();
    nodes.run(new Program(site, nodes, ports));
    return new Cluster(this, nodes, Port.reached(ports));
  }

  Driver connect(List<Address> addresses, int ordinal) {
    return switch (way) {
      case CLASSIC -> new ClassicDriver(Port.join(addresses));
      case GATEWAY -> new GatewayDriver(Unary.to(addresses, ordinal, site.routing()));
      default -> new SdkDriver(Port.join(addresses));
    };
  }

  static String ownVersion() {
    String version = QuorateRecipe.class.getPackage().getImplementationVersion();
    return Objects.requireNonNullElse(version, "not packaged");
  }

  private record Program(Site site, Nodes nodes, List<Port> ports) implements Nodes.Program {
    @Override
    public List<String> command(int node) {
      String members =
          IntStream.range(0, ports.size())
              .mapToObj(i -> Nodes.name(i) + "=" + ports.get(i).reached())
              .collect(Collectors.joining(","));
      return site.java(
          site.quorateMain(),
          "node",
          "--id=" + Nodes.name(node),
          "--data=" + nodes.data(node),
          "--listen=" + ports.get(node).own(),
          "--cluster=" + members,
          "--exit-with-stdin");
    }

    @Override
    public boolean serves(int node) {
      if (!ports.get(node).isOpen()) {
        return false;
      }
      try (Prober prober = new Prober()) {
        NodeInfo info = prober.describe(ports.get(node).own(), Duration.ofSeconds(5)).join().node();
        return info != null && info.getStanding() == NodeInfo.Standing.STANDING_SERVING;
      }
    }
  }

  private record Cluster(QuorateRecipe recipe, Nodes processes, List<Address> addresses)
      implements Deployment {
    @Override
    public Driver connect(int ordinal) {
      return recipe.connect(addresses, ordinal);
    }

    @Override
    public Driver connectWithFailover(int node) {
      return recipe.way() == Contender.GATEWAY
          ? new GatewayDriver(Unary.withFailover(addresses, node, recipe.site().attemptTimeout()))
          : connect(node);
    }

    @Override
    public Optional<Nodes> nodes() {
      return Optional.of(processes);
    }

    @Override
    public String version() {
      return ownVersion();
    }
  }
}
