package io.quorate.server.internal.node;

import static com.google.common.base.Preconditions.checkArgument;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_ACCEPTED;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.grpc.ServerServiceDefinition;
import io.micrometer.core.instrument.MeterRegistry;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.client.internal.metrics.MicrometerClientMetrics;
import io.quorate.client.internal.quorum.Transport;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.loop.FifoCache;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.gateway.Gateway;
import io.quorate.server.internal.grpc.GrpcServer;
import io.quorate.server.internal.grpc.ReplicaService;
import io.quorate.server.internal.health.HealthMonitor;
import io.quorate.server.internal.helper.Helper;
import io.quorate.server.internal.http.HttpApiServer;
import io.quorate.server.internal.replica.CachedCells;
import io.quorate.server.internal.replica.CellStore;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.Replica;
import io.quorate.server.internal.security.PeerAuthFailureLog;
import io.quorate.server.internal.security.ServerSecurity;
import io.quorate.server.internal.session.LocalTransport;
import io.quorate.server.internal.session.ReplicaServer;
import io.quorate.server.internal.storage.DataDirectory;
import io.quorate.server.internal.storage.RocksLibrary;
import io.quorate.server.internal.storage.StorageManager;
import io.quorate.server.internal.watch.SubscriberIndex;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A running node: a replica and a gateway behind one port, and the HTTP API behind another. They
 * and their sockets share one loop, so the only hand-over between threads on a request's way is the
 * one to the disk, once for each sync. This class creates all the parts, and stops them in reverse
 * order.
 */
public final class Node implements AutoCloseable {
  private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(5);

  private final NodeOptions options;
  private final CompletableFuture<Node> joined = new CompletableFuture<>();
  private final CompletableFuture<Node> ready = new CompletableFuture<>();
  private final CompletableFuture<Node> ended = new CompletableFuture<>();

  /** How to stop each part, the latest first. */
  private final Deque<Runnable> parts = new ArrayDeque<>();

  private final NodeMonitoring monitor = new NodeMonitoring();

  private Node(NodeOptions options) {
    this.options = options;
  }

  /** Returns once the node listens, which may be before its cluster has formed. */
  public static Node start(NodeOptions options) {
    Node node = new Node(options);
    try {
      node.startParts();
      return node;
    } catch (RuntimeException e) {
      node.close();
      throw e;
    }
  }

  /** Completes when the node knows whether it is a member. */
  public CompletableFuture<Node> joined() {
    return joined;
  }

  /** Completes when {@code /readyz} and gRPC's health service first say that the node serves. */
  public CompletableFuture<Node> ready() {
    return ready;
  }

  /** Completes when the node has been closed, and fails as soon as it cannot go on. */
  public CompletableFuture<Node> ended() {
    return ended;
  }

  /** Lets the gateway's calls finish, and stops. */
  @Override
  public synchronized void close() {
    monitor.health().stop();
    while (!parts.isEmpty()) {
      parts.pop().run();
    }
    ended.complete(this);
  }

  private synchronized void startParts() {
    parts.push(monitor::close);
    ServerSecurity security = new ServerSecurity(options.security());
    // Ports and the library come before the directory, so that a mistake leaves nothing behind.
    InetSocketAddress listen = Ports.check(options.listen(), options.security());
    Optional.ofNullable(options.http()).ifPresent(http -> serveHttp(http, security));
    Optional<ApiOptions> apiOptions = Optional.ofNullable(options.api());
    apiOptions.ifPresent(api -> checkApiPort(api.listen(), listen));
    RocksLibrary.load();
    DataDirectory directory = DataDirectory.open(options.data(), options.id(), options.members());
    parts.push(directory::close);
    NettyLoop loop = new NettyLoop("quorate-node");
    parts.push(loop::close);
    ChannelFactory channels =
        new ChannelFactory(loop, security.credentials(), new PeerAuthFailureLog());
    parts.push(channels::close);
    MeterRegistry meters = monitor.registry();

    NodeStatus status = new NodeStatus(loop, directory.node());
    SubscriberIndex subscribers = new SubscriberIndex();
    Function<CellStore, Replica> newReplica =
        store -> new Replica(loop, store, newCache(), status::publishStored);
    StorageManager storage =
        new StorageManager(loop, directory, status, newReplica, meters, this::fail);
    parts.push(storage::close);
    monitor.health().followSyncs(storage::syncingNanos);
    storage.start();

    // The server needs the client for its own work, so the client can only be told of it later.
    AtomicReference<@Nullable ReplicaServer> ownServer = new AtomicReference<>();
    UnaryOperator<Transport> local =
        network -> new LocalTransport(loop, status, network, ownServer::get);
    ClientRuntime runtime =
        GrpcClientRuntime.on(loop, channels, local, MicrometerClientMetrics.on(meters));
    QuorateClient client = QuorateClient.open(runtime, addressesOfMembers());
    parts.push(client::close);
    NodeMembershipStore store = new NodeMembershipStore(directory, this::fail);
    BackgroundTasks tasks =
        new BackgroundTasks(client.context(), status, options.members(), store, options.grace());
    monitor.health().followClockSkew(tasks::clockSkewMicros);

    Helper helper = new Helper(runtime, client.context(), status, subscribers);
    ReplicaServer replicaServer = new ReplicaServer(loop, status, subscribers, tasks, helper);
    ownServer.set(replicaServer);
    List<ServerServiceDefinition> gateway = Gateway.services(loop, client);
    List<ServerServiceDefinition> services = new ArrayList<>(gateway);
    services.add(ReplicaService.of(replicaServer));
    GrpcServer server = new GrpcServer(loop, listen, services, security, meters);
    Optional<HttpApiServer> apiServer =
        apiOptions
            .map(api -> api.browserGuard(options.security(), addressesOfMembers()))
            .map(
                browsers ->
                    new HttpApiServer(
                        loop,
                        server.bridge(),
                        gateway,
                        security,
                        browsers,
                        HttpApiServer.STALL_TIMEOUT));
    parts.push(() -> drain(server, apiServer, client));
    try {
      server.start();
    } catch (IOException e) {
      throw Ports.cannotListen(options.listen(), e);
    }
    apiServer.ifPresent(api -> startApi(api, apiOptions.orElseThrow().listen()));

    loop.run(
        () -> {
          var reporter = new HealthReporter(monitor.health(), up -> onReadiness(up, server));
          HealthMonitor health =
              HealthMonitor.start(client.context(), status, tasks::lag, reporter);
          NodeStatusLog log = new NodeStatusLog(options, directory);
          Runnable onChange =
              () -> {
                log.report(status.node());

                completeIfJoined(status.node());
                health.checkSoon();
              };
          status.onChange(onChange);
          onChange.run();
          tasks.start(health::checkSoon);
        });
  }

  private Map<String, CachedCells> newCache() {
    return new FifoCache<>(
        options.cacheBytes(), (name, cells) -> 2 * name.length() + cells.weight());
  }

  private void serveHttp(Address http, ServerSecurity security) {
    try {
      monitor.serve(Ports.check(http, options.security()), security);
    } catch (IOException e) {
      throw Ports.cannotListen(http, e);
    }
  }

  private void checkApiPort(Address api, InetSocketAddress grpc) {
    checkArgument(
        !Ports.check(api, options.security()).equals(grpc),
        "the HTTP API needs a port of its own, and %s is the node's gRPC port",
        api);
  }

  private void startApi(HttpApiServer api, Address address) {
    try {
      api.start(Ports.check(address, options.security()));
    } catch (IOException e) {
      throw Ports.cannotListen(address, e);
    }
  }

  private static void drain(GrpcServer server, Optional<HttpApiServer> api, QuorateClient client) {
    server.stopAccepting();
    api.ifPresent(HttpApiServer::stopAccepting);
    long deadline = System.nanoTime() + DRAIN_TIMEOUT.toNanos();
    while (client.hasPendingCalls() && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(MILLISECONDS.toNanos(5));
    }
    client.close();
    api.ifPresent(HttpApiServer::close);
    server.close();
  }

  private List<Address> addressesOfMembers() {
    return options.members().getMembersList().stream()
        .map(member -> Address.parse(member.getAddress()))
        .toList();
  }

  private void fail(RuntimeException cause) {
    joined.completeExceptionally(cause);
    ready.completeExceptionally(cause);
    ended.completeExceptionally(cause);
  }

  private void onReadiness(boolean isReady, GrpcServer server) {
    server.setServing(isReady);
    if (isReady) {
      ready.complete(this);
    }
  }

  private void completeIfJoined(NodeInfo node) {
    if (node.getStanding() != STANDING_NEW && node.getStanding() != STANDING_ACCEPTED) {
      joined.complete(this);
    }
  }
}
