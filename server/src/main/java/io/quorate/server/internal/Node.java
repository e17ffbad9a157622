package io.quorate.server.internal;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_ACCEPTED;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_NEW;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.grpc.ServerServiceDefinition;
import io.micrometer.core.instrument.MeterRegistry;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.Platform;
import io.quorate.client.internal.metrics.RegistryMeters;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.runtime.Channels;
import io.quorate.client.internal.runtime.GrpcPlatform;
import io.quorate.client.internal.runtime.NettyLoop;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.health.Sentry;
import io.quorate.server.internal.replica.Switchboard;
import io.quorate.server.internal.rpc.Gateway;
import io.quorate.server.internal.rpc.Homes;
import io.quorate.server.internal.rpc.ReplicaService;
import io.quorate.server.internal.rpc.RpcServer;
import io.quorate.server.internal.security.RefusalLog;
import io.quorate.server.internal.security.Security;
import io.quorate.server.internal.steward.Upkeep;
import io.quorate.server.internal.storage.DataDirectory;
import io.quorate.server.internal.storage.RocksLibrary;
import io.quorate.server.internal.storage.Storage;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/**
 * A running node: a replica and a gateway behind one port. They and their sockets share one loop,
 * so the only hand-over between threads is the one to the disk, once for each sync.
 */
public final class Node implements AutoCloseable {
  private static final Duration DRAIN = Duration.ofSeconds(5);

  private final NodeOptions options;
  private final CompletableFuture<Node> joined = new CompletableFuture<>();
  private final CompletableFuture<Node> ready = new CompletableFuture<>();
  private final CompletableFuture<Node> ended = new CompletableFuture<>();

  /** How to stop each part, the latest first. */
  private final Deque<Runnable> parts = new ArrayDeque<>();

  private final Monitor monitor = new Monitor();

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
    Security security = new Security(options.security());
    // Ports and the library come before the directory, so that a mistake leaves nothing behind.
    InetSocketAddress listen = Ports.check(options.listen(), options.security());
    Optional.ofNullable(options.http()).ifPresent(http -> serveHttp(http, security));
    RocksLibrary.load();
    DataDirectory directory = DataDirectory.open(options.data(), options.id(), options.members());
    parts.push(directory::close);
    NettyLoop loop = new NettyLoop("quorate-node");
    parts.push(loop::close);
    Channels channels = new Channels(loop, security.credentials(), new RefusalLog());
    parts.push(channels::close);
    MeterRegistry meters = monitor.registry();

    Switchboard switchboard = new Switchboard(loop, directory.node());
    Storage storage =
        new Storage(loop, directory, switchboard, options.cacheBytes(), meters, this::fail);
    parts.push(storage::close);
    monitor.health().followSyncs(storage::syncingNanos);
    storage.start();

    Homes homes = new Homes(loop, channels, options.id(), options.members());
    parts.push(() -> loop.run(homes::close));
    Platform platform =
        GrpcPlatform.on(loop, channels, homes::markContested, RegistryMeters.on(meters));
    Client client = Client.open(platform, addressesOfMembers());
    parts.push(client::close);
    List<ServerServiceDefinition> services = new ArrayList<>(Gateway.services(loop, client, homes));
    services.add(ReplicaService.of(switchboard));
    RpcServer server = new RpcServer(loop, listen, services, security, meters);
    parts.push(() -> drain(server, client, homes));
    try {
      server.start();
    } catch (IOException e) {
      throw Ports.cannotListen(options.listen(), e);
    }

    NodeHost host = new NodeHost(options, directory, this::fail);
    Runnable onChange =
        () -> {
          host.report(switchboard.node());
          homes.setMembers(switchboard.node().getConfiguration());
          completeIfJoined(switchboard.node());
        };
    loop.run(
        () -> {
          switchboard.onChange(onChange);
          onChange.run();
          Upkeep upkeep =
              Upkeep.start(
                  client.protocols(), switchboard, options.members(), host, options.grace());
          switchboard.reportLag(upkeep::lag);
          monitor.health().followClockSkew(upkeep::clockSkewMicros);
          monitor.onReadiness(isReady -> onReadiness(isReady, server));
          Sentry sentry = Sentry.start(client.protocols(), switchboard, monitor);
          switchboard.onChange(sentry::lookSoon);
          upkeep.onRosterChange(sentry::lookSoon);
        });
  }

  private void serveHttp(Address http, Security security) {
    try {
      monitor.serve(Ports.check(http, options.security()), security);
    } catch (IOException e) {
      throw Ports.cannotListen(http, e);
    }
  }

  private static void drain(RpcServer server, Client client, Homes homes) {
    server.stopAccepting();
    long deadline = System.nanoTime() + DRAIN.toNanos();
    while ((client.hasPendingCalls() || homes.hasPendingCalls())
        && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(MILLISECONDS.toNanos(5));
    }
    client.close();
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

  private void onReadiness(boolean isReady, RpcServer server) {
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
