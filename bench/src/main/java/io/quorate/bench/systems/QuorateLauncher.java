package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.driver.ProxiedPort;
import io.quorate.bench.result.SystemUnderTest;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.wire.Address;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/**
 * Starts a Quorate cluster, for any of its three systems: the SDK, the gateway and the classic
 * construction.
 */
record QuorateLauncher(SystemUnderTest system, RunEnvironment environment)
    implements SystemLauncher {
  @Override
  public String methodology() {
    return switch (system) {
      case CLASSIC ->
          "Algorithm 1 on atomic registers, with one object for each key. It is slow, so it gets"
              + " fewer keys, clients and calls a second than the others, and no faults.";
      case GATEWAY ->
          "Unary gRPC calls, from the same client code as etcd's. "
              + switch (environment.routing()) {
                case ONE ->
                    "Each client keeps to one node, and different clients use different nodes.";
                case ROUND_ROBIN -> "Calls go to the nodes in turn.";
              }
              + " Under faults each client begins at the victim, and moves on after an error or %d ms."
                  .formatted(environment.attemptTimeout().toMillis());
      default -> "The pipelined construction, through the SDK's futures, with default settings.";
    };
  }

  @Override
  public Deployment start(NodeProcesses nodes) {
    return new Cluster(this, nodes, nodes.allocatePorts()).start();
  }

  Driver connect(List<Address> addresses, int ordinal) {
    return switch (system) {
      case CLASSIC -> new ClassicDriver(ProxiedPort.join(addresses));
      case GATEWAY ->
          new GatewayDriver(UnaryGrpcClient.to(addresses, ordinal, environment.routing()));
      default -> new SdkDriver(ProxiedPort.join(addresses));
    };
  }

  static String ownVersion() {
    String version = QuorateLauncher.class.getPackage().getImplementationVersion();
    return Objects.requireNonNullElse(version, "not packaged");
  }

  private record Cluster(QuorateLauncher launcher, NodeProcesses processes, List<ProxiedPort> ports)
      implements LocalCluster {
    @Override
    public List<String> command(int node) {
      RunEnvironment environment = launcher.environment();
      return environment.javaCommand(
          environment.quorateMain(),
          "node",
          "--id=" + NodeProcesses.name(node),
          "--data=" + processes.data(node),
          "--listen=" + ports.get(node).listen(),
          "--cluster=" + ProxiedPort.memberList("", ports),
          "--exit-with-stdin");
    }

    @Override
    public boolean isServing(int node) {
      if (!ports.get(node).isOpen()) {
        return false;
      }
      try (NodeProbe nodeProbe = new NodeProbe()) {
        NodeInfo info =
            nodeProbe.describe(ports.get(node).listen(), Duration.ofSeconds(5)).join().node();
        return info != null && info.getStanding() == NodeInfo.Standing.STANDING_SERVING;
      }
    }

    @Override
    public Driver connect(int ordinal) {
      return launcher.connect(ProxiedPort.advertised(ports), ordinal);
    }

    @Override
    public Driver connectWithFailover(int node) {
      return launcher.system() == SystemUnderTest.GATEWAY
          ? new GatewayDriver(
              UnaryGrpcClient.withFailover(
                  ProxiedPort.advertised(ports), node, launcher.environment().attemptTimeout()))
          : connect(node);
    }

    @Override
    public String version() {
      return ownVersion();
    }
  }
}
