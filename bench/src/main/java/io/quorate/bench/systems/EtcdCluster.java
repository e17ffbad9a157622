package io.quorate.bench.systems;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.driver.Port;
import io.quorate.bench.systems.etcd.Etcd.MemberStatus;
import io.quorate.bench.systems.etcd.Etcd.StatusQuery;
import io.quorate.bench.systems.etcd.MaintenanceGrpc;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Three etcd members. */
record EtcdCluster(Site site, Nodes processes, List<Port> clients, List<Port> peers)
    implements Deployment, Nodes.Program {

  /** Becomes etcd, and leaves a watcher that ends it when its standard input ends. */
  private static final String UNTIL_END_OF_INPUT =
      "exec 3<&0; (cat <&3; kill -9 $$) >/dev/null 2>&1 & exec etcd \"$@\"";

  @Override
  public List<String> command(int node) {
    String members =
        IntStream.range(0, Nodes.COUNT)
            .mapToObj(i -> Nodes.name(i) + "=http://" + peers.get(i).reached())
            .collect(Collectors.joining(","));
    long election = site.electionTimeout().toMillis();
    return List.of(
        "sh",
        "-c",
        UNTIL_END_OF_INPUT,
        "etcd",
        "--name=" + Nodes.name(node),
        "--data-dir=" + processes.data(node),
        "--listen-client-urls=http://" + clients.get(node).own(),
        "--advertise-client-urls=http://" + clients.get(node).reached(),
        "--listen-peer-urls=http://" + peers.get(node).own(),
        "--initial-advertise-peer-urls=http://" + peers.get(node).reached(),
        "--initial-cluster=" + members,
        "--election-timeout=" + election,
        "--heartbeat-interval=" + election / 10,
        "--pre-vote=true",
        "--quota-backend-bytes=" + (8L << 30),
        "--logger=zap",
        "--log-level=error");
  }

  /** A linearizable read through a member succeeds only once it has caught up. */
  @Override
  public boolean serves(int node) {
    return ask(node, unary -> new EtcdDriver(unary).get("/")).isPresent();
  }

  @Override
  public Driver connect(int ordinal) {
    return new EtcdDriver(Unary.to(Port.reached(clients), awaitLeader(), Routing.ONE));
  }

  @Override
  public Driver connectWithFailover(int node) {
    return new EtcdDriver(Unary.withFailover(Port.reached(clients), node, site.attemptTimeout()));
  }

  @Override
  public OptionalInt leader() {
    return IntStream.range(0, Nodes.COUNT)
        .filter(
            node ->
                status(node).filter(s -> s.getLeader() == s.getHeader().getMember()).isPresent())
        .findFirst();
  }

  @Override
  public Optional<Nodes> nodes() {
    return Optional.of(processes);
  }

  @Override
  public String version() {
    return status(0).map(MemberStatus::getRelease).orElse("unknown");
  }

  private Optional<MemberStatus> status(int node) {
    return ask(
        node,
        unary ->
            unary.call(MaintenanceGrpc.getStatusMethod(), "", StatusQuery.getDefaultInstance()));
  }

  private <T> Optional<T> ask(int node, Function<Unary, CompletableFuture<T>> question) {
    if (!clients.get(node).isOpen()) {
      return Optional.empty();
    }
    try (Unary unary = Unary.to(List.of(clients.get(node).own()), 0, Routing.ONE)) {
      return question
          .apply(unary)
          .thenApply(Optional::of)
          .exceptionally(e -> Optional.empty())
          .join();
    }
  }
}
