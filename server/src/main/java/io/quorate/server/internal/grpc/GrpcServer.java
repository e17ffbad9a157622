package io.quorate.server.internal.grpc;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.InsecureServerCredentials;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCredentials;
import io.grpc.ServerInterceptor;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServerStreamTracer;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.NettySslContextServerCredentials;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.quorate.client.internal.grpc.ChannelFactory;
import io.quorate.client.internal.grpc.NettyLoop;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.server.internal.security.ServerSecurity;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A node's gRPC port, with health and reflection. All its handlers run on the node's loop. */
public final class GrpcServer implements AutoCloseable {
  private static final int MAX_CALLS_PER_CONNECTION = 1024;
  private static final long MIN_BUDGET_BYTES = 32 << 20;

  private final HealthStatusManager health = new HealthStatusManager();
  private final List<String> names = new ArrayList<>();
  private final NettyLoop loop;
  private final Server server;
  private final CallBridge bridge;
  private final Cancellable reloading;

  public GrpcServer(
      NettyLoop loop, InetSocketAddress listen, List<ServerServiceDefinition> services) {
    this(loop, listen, services, ServerSecurity.NONE, new CompositeMeterRegistry());
  }

  public GrpcServer(
      NettyLoop loop,
      InetSocketAddress listen,
      List<ServerServiceDefinition> services,
      ServerSecurity security,
      MeterRegistry registry) {
    this.loop = loop;
    names.add(HealthStatusManager.SERVICE_NAME_ALL_SERVICES);
    services.forEach(service -> names.add(service.getServiceDescriptor().getName()));
    setServing(false);
    long budget = Math.max(MIN_BUDGET_BYTES, Runtime.getRuntime().maxMemory() / 8);
    ConnectionMemoryBudget connections = new ConnectionMemoryBudget(budget);
    AuthInterceptor auth = new AuthInterceptor(security.tokens().orElse(null), services);
    Optional<ServerCredentials> tls = security.tls().map(NettySslContextServerCredentials::create);
    RequestMetrics metrics = new RequestMetrics(registry, services);
    // The last one runs first.
    List<ServerInterceptor> interceptors =
        List.of(auth, new MemoryAccountingInterceptor(connections));
    bridge = new CallBridge(connections, interceptors, metrics);
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(listen, tls.orElseGet(InsecureServerCredentials::create))
            .bossEventLoopGroup(loop.eventLoop())
            .workerEventLoopGroup(loop.eventLoop())
            .channelFactory(() -> connections.newListener(tls.isPresent()))
            .addStreamTracerFactory(new MemoryTrackerFactory())
            .addStreamTracerFactory(metrics)
            .directExecutor()
            .flowControlWindow(ChannelFactory.FLOW_CONTROL_BYTES)
            .maxInboundMessageSize(Integer.MAX_VALUE) // MessageLimit takes its place.
            .maxConcurrentCallsPerConnection(MAX_CALLS_PER_CONNECTION)
            .keepAliveTime(60, SECONDS)
            .permitKeepAliveTime(5, SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .addServices(services.stream().map(MessageLimit::on).toList())
            .addService(MessageLimit.on(health.getHealthService().bindService()))
            .addService(MessageLimit.on(ProtoReflectionServiceV1.newInstance().bindService()))
            .addService(MessageLimit.on(olderReflection().bindService()));
    interceptors.forEach(builder::intercept);
    server = builder.build();
    reloading = security.watchFiles(() -> loop.execute(auth::revokeStaleStreams));
  }

  public void start() throws IOException {
    server.start();
  }

  /** The way in for calls of another protocol. They may use only this server's methods. */
  public CallBridge bridge() {
    return bridge;
  }

  public void setServing(boolean serving) {
    for (String name : names) {
      health.setStatus(name, serving ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
    }
  }

  /** Takes no more calls, and lets those under way go on. */
  public void stopAccepting() {
    loop.run(health::enterTerminalState);
    server.shutdown();
  }

  @Override
  public void close() {
    reloading.cancel();
    try {
      server.shutdownNow().awaitTermination(2, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @SuppressWarnings("deprecation") // Many tools still ask for reflection's v1alpha only.
  private static io.grpc.BindableService olderReflection() {
    return io.grpc.protobuf.services.ProtoReflectionService.newInstance();
  }

  private static final class MemoryTrackerFactory extends ServerStreamTracer.Factory {
    @Override
    public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
      return new CallMemoryTracker();
    }
  }
}
