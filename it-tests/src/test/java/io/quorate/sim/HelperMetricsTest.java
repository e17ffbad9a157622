package io.quorate.sim;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.internal.metrics.MicrometerClientMetrics;
import io.quorate.construction.Transition;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimMonitoring;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Checks that the SDK's metrics of helped calls count what really happened. */
class HelperMetricsTest extends Scenario {
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final Quorate ada =
      SimMonitoring.newMeteredClient(world, "ada", MicrometerClientMetrics.on(registry));

  @BeforeEach
  void connect() {
    world.settle();
  }

  @Test
  void eachCallIsCountedOnceByItsRoute() {
    new ClusterDriver(world).callInBatches(10, i -> ada.counter("n").addAsync(1));
    ada.counter("n").get();
    ada.object("o", 0L, Codecs.longs()).invoke(n -> Transition.to(n + 1, n));

    assertThat(routed("helper")).isEqualTo(11);
    assertThat(routed("direct")).isOne();
    assertThat(takeOvers()).isZero();
    assertThat(turnWait().count()).isZero();
  }

  @Test
  void frozenHelperCountsOneTakeOverForItsBatchAndNoneLater() {
    for (int i = 0; i < 10; i++) {
      ada.counter("n").add(1);
    }
    a.process().pause();

    new ClusterDriver(world).callInBatches(10, i -> ada.counter("n").addAsync(1));
    assertThat(ada.counter("n").add(1)).isEqualTo(21);

    assertThat(takeOvers()).isOne();
    assertThat(routed("helper") + routed("direct")).isEqualTo(21);
  }

  @Test
  void waitForATurnIncludesTheRivalsFunction() {
    SimClient rival = client();
    rival.setUserCodeDuration(Duration.ofMillis(20));

    CompletableFuture<?> rivalsCalls = rival.spawn(() -> increment(rival.quorate(), 20));
    Duration time = timeOf(() -> increment(ada, 100));
    world.get(rivalsCalls);

    assertThat(turnWait().count()).isPositive();
    assertThat(turnWait().max(MILLISECONDS)).isBetween(15.0, 50.0);
    assertThat(turnWait().totalTime(NANOSECONDS)).isLessThan((double) time.toNanos());
  }

  private static long increment(Quorate client, int times) {
    long last = 0;
    for (int i = 0; i < times; i++) {
      last = client.object("o", 0L, Codecs.longs()).invoke(n -> Transition.to(n + 1, n));
    }
    return last;
  }

  private double routed(String route) {
    return registry.get("quorate.routed").tag("route", route).counter().count();
  }

  private double takeOvers() {
    return registry.get("quorate.takeovers").counter().count();
  }

  private Timer turnWait() {
    return registry.get("quorate.turn.wait").timer();
  }
}
