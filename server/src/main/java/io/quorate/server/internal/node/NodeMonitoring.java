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
import io.quorate.server.internal.health.HealthMeters;
import io.quorate.server.internal.health.HealthProbes;
import io.quorate.server.internal.health.HttpEndpoint;
import io.quorate.server.internal.security.ServerSecurity;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** A node's meters and probes. They start before its other parts, and stop after them. */
final class NodeMonitoring implements AutoCloseable {

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final HealthProbes health = new HealthProbes(System::nanoTime);
  private final Deque<Runnable> parts = new ArrayDeque<>();

  MeterRegistry registry() {
    return registry;
  }

  HealthProbes health() {
    return health;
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
  public void close() {
    parts.forEach(Runnable::run);
    registry.close();
  }

  private static double secondsOf(Optional<Instant> time) {
    return time.map(at -> (double) at.getEpochSecond()).orElse(Double.POSITIVE_INFINITY);
  }
}
