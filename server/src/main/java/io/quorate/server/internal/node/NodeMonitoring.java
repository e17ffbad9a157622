package io.quorate.server.internal.node;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.quorate.client.internal.wire.Strings;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.server.internal.health.HealthMeters;
import io.quorate.server.internal.health.HealthMonitor;
import io.quorate.server.internal.health.HealthProbes;
import io.quorate.server.internal.health.HealthSnapshot;
import io.quorate.server.internal.health.HttpEndpoint;
import io.quorate.server.internal.security.ServerSecurity;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's meters and probes. They start before its other parts, and stop after them. */
final class NodeMonitoring implements HealthMonitor.Listener, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final HealthProbes health = new HealthProbes(System::nanoTime);
  private final Deque<Runnable> parts = new ArrayDeque<>();

  /** It belongs to the loop. */
  private Consumer<Boolean> readinessObserver = ready -> {};

  MeterRegistry registry() {
    return registry;
  }

  HealthProbes health() {
    return health;
  }

  /** Sets who is told what {@code /readyz} answers, on the loop and after each health check. */
  void onReadiness(Consumer<Boolean> observer) {
    readinessObserver = observer;
  }

  /** Adds the meters that only a scrape reads, and listens. */
  void serve(InetSocketAddress address, ServerSecurity security) throws IOException {
    JvmGcMetrics collections = new JvmGcMetrics();
    parts.push(collections::close);
    List.of(
            new HealthMeters(health),
            collections,
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new FileDescriptorMetrics(),
            new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
    Gauge.builder("quorate.tls.expiry.timestamp", () -> secondsOf(security.expiry()))
        .baseUnit("seconds")
        .description("When the node's certificate expires; +Inf without TLS")
        .register(registry);
    HttpEndpoint endpoint = new HttpEndpoint(registry::scrape, health);
    parts.push(endpoint::close);
    endpoint.start(address);
  }

  @Override
  public void onSnapshot(HealthSnapshot snapshot) {
    health.update(snapshot);
    readinessObserver.accept(health.whyNotReady().isEmpty());
  }

  @Override
  public void onMissing(Member member) {
    LOG.warn(
        "Member {} at {} stays out of reach. Start it, or check the network. If it is gone for"
            + " good, see: quorate member replace --help",
        Strings.escape(member.getId()),
        Strings.escape(member.getAddress()));
  }

  @Override
  public void onBack(Member member) {
    LOG.info("Member {} is back", Strings.escape(member.getId()));
  }

  @Override
  public void close() {
    parts.forEach(Runnable::run);
    registry.close();
  }

  private static double secondsOf(Optional<Instant> time) {
    return time.map(at -> (double) at.getEpochSecond()).orElse(Double.POSITIVE_INFINITY);
  }
}
