package io.quorate.server.internal.grpc;

import io.grpc.Metadata;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Counts calls by method and status, also those that are refused before any handler. The calls of
 * one method share a tracer. It belongs to the loop.
 */
final class RequestMetrics extends ServerStreamTracer.Factory {
  private final MeterRegistry registry;
  private final Map<String, Tracer> tracers = new HashMap<>();

  /** A caller can name any method, so only ours become labels. */
  private final Tracer other = new Tracer("other");

  RequestMetrics(MeterRegistry registry, List<ServerServiceDefinition> services) {
    this.registry = registry;
    services.stream()
        .flatMap(service -> service.getMethods().stream())
        .map(method -> method.getMethodDescriptor().getFullMethodName())
        .forEach(name -> tracers.put(name, new Tracer(name.substring(name.lastIndexOf('.') + 1))));
    other.counterOf(Status.Code.OK); // So that the meter exists before the first call.
  }

  @Override
  public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
    return tracers.getOrDefault(method, other);
  }

  private final class Tracer extends ServerStreamTracer {
    private final String method;
    private final Map<Status.Code, Counter> counters = new EnumMap<>(Status.Code.class);

    Tracer(String method) {
      this.method = method;
    }

    @Override
    public void streamClosed(Status status) {
      counterOf(status.getCode()).increment();
    }

    Counter counterOf(Status.Code code) {
      return counters.computeIfAbsent(code, this::register);
    }

    private Counter register(Status.Code code) {
      return Counter.builder("quorate.requests")
          .description("Calls that ended, by gRPC or by the HTTP API")
          .tags("method", method, "status", code.name())
          .register(registry);
    }
  }
}
