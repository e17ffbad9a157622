package io.quorate.server.internal.health;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;

/** A node's health as gauges. Those that need a snapshot read as NaN until the node has started. */
public record HealthMeters(HealthProbes health) implements MeterBinder {
  @Override
  public void bindTo(MeterRegistry registry) {
    List.of(
            Gauge.builder("quorate.node.ready", () -> health.whyNotReady().isEmpty() ? 1 : 0)
                .description("1 while /readyz answers 200"),
            Gauge.builder("quorate.node.live", () -> health.whyNotLive().isEmpty() ? 1 : 0)
                .description("1 while /livez answers 200"),
            Gauge.builder("quorate.replica.sync.running", () -> health.syncingNanos() / 1e9)
                .baseUnit("seconds")
                .description("How long the sync that is under way has taken"),
            Gauge.builder("quorate.clock.skew", () -> health.clockSkewMicros() / 1e6)
                .baseUnit("seconds")
                .description(
                    "How far this node's clock is ahead of the median of the members' clocks"),
            flag("quorate.replica.up", snapshot -> snapshot.diskFailure() == null)
                .description("1 while the disk is in service"),
            gauge("quorate.cluster.epoch", last -> last.node().getConfiguration().getEpoch())
                .description("The epoch of the members that this node knows"),
            flag("quorate.cluster.changing", v -> v.node().getConfiguration().getNextCount() > 0)
                .description("1 while a change of members is under way"),
            gauge("quorate.repair.lag.cells", snapshot -> snapshot.node().getLag().getCells())
                .description(
                    "Cells that were found missing or outdated, and are yet to be fetched"),
            flag("quorate.repair.comparing", snapshot -> snapshot.node().getLag().getComparing())
                .description("1 while the node may have missed writes, and has yet to find out"))
        .forEach(gauge -> gauge.register(registry));
    for (NodeInfo.Standing standing : NodeInfo.Standing.values()) {
      if (standing != NodeInfo.Standing.UNRECOGNIZED && standing.getNumber() > 0) {
        flag("quorate.node.standing", snapshot -> snapshot.node().getStanding() == standing)
            .tag("standing", standing.name().replace("STANDING_", "").toLowerCase(Locale.ROOT))
            .description("1 for the node's standing in its cluster")
            .register(registry);
      }
    }
    FunctionCounter.builder("quorate.repair.fetched.cells", health, HealthMeters::fetched)
        .description("Cells that were fetched from other members")
        .register(registry);
  }

  private static double fetched(HealthProbes health) {
    return health.snapshot().map(last -> last.node().getLag().getFetched()).orElse(0L);
  }

  private Gauge.Builder<?> flag(String name, Predicate<HealthSnapshot> holds) {
    return gauge(name, snapshot -> holds.test(snapshot) ? 1 : 0);
  }

  private Gauge.Builder<?> gauge(String name, Function<HealthSnapshot, Number> value) {
    return Gauge.builder(name, () -> health.snapshot().map(value).orElse(Double.NaN));
  }
}
