package io.quorate.bench.systems;

import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.driver.ProxiedPort;
import io.quorate.bench.systems.etcd.Etcd.StatusRequest;
import io.quorate.bench.systems.etcd.Etcd.StatusResponse;
import io.quorate.bench.systems.etcd.MaintenanceGrpc;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Three etcd members, with the command that starts each and the clients that call them. */
record EtcdCluster(
    RunEnvironment environment,
    NodeProcesses processes,
    List<ProxiedPort> clients,
    List<ProxiedPort> peers)
    implements LocalCluster {

  /** A script that runs etcd in place of the shell, and kills it when standard input ends. */
  private static final String EXIT_WITH_STDIN_SCRIPT =
      "exec 3<&0; (cat <&3; kill -9 $$) >/dev/null 2>&1 & exec etcd \"$@\"";

  @Override
  public List<String> command(int node) {
    long election = environment.electionTimeout().toMillis();
    return List.of(
        "sh",
        "-c",
        EXIT_WITH_STDIN_SCRIPT,
        "etcd",
        "--name=" + NodeProcesses.name(node),
        "--data-dir=" + processes.data(node),
        "--listen-client-urls=http://" + clients.get(node).listen(),
        "--advertise-client-urls=http://" + clients.get(node).advertised(),
        "--listen-peer-urls=http://" + peers.get(node).listen(),
        "--initial-advertise-peer-urls=http://" + peers.get(node).advertised(),
        "--initial-cluster=" + ProxiedPort.memberList("http://", peers),
        "--election-timeout=" + election,
        "--heartbeat-interval=" + election / 10,
        "--pre-vote=true",
        "--quota-backend-bytes=" + (8L << 30),
        "--logger=zap",
        "--log-level=error");
  }

  /** A linearizable read through a member succeeds only once it has caught up. */
  @Override
  public boolean isServing(int node) {
    return ask(node, grpc -> new EtcdDriver(grpc).get("/")).isPresent();
  }

  @Override
  public Driver connect(int ordinal) {
    return new EtcdDriver(
        UnaryGrpcClient.to(ProxiedPort.advertised(clients), awaitLeader(), GatewayRouting.ONE));
  }

  @Override
  public Driver connectWithFailover(int node) {
    return new EtcdDriver(
        UnaryGrpcClient.withFailover(
            ProxiedPort.advertised(clients), node, environment.attemptTimeout()));
  }

  @Override
  public OptionalInt leader() {
    return IntStream.range(0, NodeProcesses.COUNT)
        .filter(
            node ->
                status(node).filter(s -> s.getLeader() == s.getHeader().getMember()).isPresent())
        .findFirst();
  }

  @Override
  public String version() {
    return status(0).map(StatusResponse::getRelease).orElse("unknown");
  }

  private Optional<StatusResponse> status(int node) {
    return ask(
        node,
        grpc -> grpc.call(MaintenanceGrpc.getStatusMethod(), StatusRequest.getDefaultInstance()));
  }

  private <T> Optional<T> ask(int node, Function<UnaryGrpcClient, CompletableFuture<T>> call) {
    if (!clients.get(node).isOpen()) {
      return Optional.empty();
    }
    try (UnaryGrpcClient grpc =
        UnaryGrpcClient.to(List.of(clients.get(node).listen()), 0, GatewayRouting.ONE)) {
      return call.apply(grpc).thenApply(Optional::of).exceptionally(e -> Optional.empty()).join();
    }
  }
}
