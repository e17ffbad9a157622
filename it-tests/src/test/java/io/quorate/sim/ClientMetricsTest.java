package io.quorate.sim;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quorate.client.Codecs;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.UnavailableException;
import io.quorate.client.WrongTypeException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.metrics.MicrometerClientMetrics;
import io.quorate.construction.internal.call.ClientMetrics;
import io.quorate.sim.world.SimClient;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Checks that the metrics of an SDK that uses no helper count what really happened. */
class ClientMetricsTest extends Scenario {
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final SimClient adasHost = client(Routing.DIRECT);
  private final Quorate ada = metered(adasHost);
  private final Quorate bob = client(Routing.DIRECT).quorate();

  @Test
  void coldUpdateCountsTwoRoundTripsAndWarmUpdateOne() {
    ada.counter("n").add(1);
    assertRoundTrips("update", 1, 2);
    assertThat(count("quorate.updates", "ticket", "warm")).isZero();
    ada.counter("n").add(1);
    ada.counter("n").add(1);
    assertRoundTrips("update", 3, 4);
    assertThat(count("quorate.updates", "ticket", "cold")).isOne();
    assertThat(count("quorate.updates", "ticket", "warm")).isEqualTo(2);
    assertThat(count("quorate.rounds.lost")).isZero();
    assertRoundTrips("read", 0, 0);
  }

  @Test
  void staleTicketCountsALostRoundAndIsNotWarm() {
    ada.counter("n").add(1);
    bob.counter("n").add(1);
    ada.counter("n").add(1);
    assertRoundTrips("update", 2, 2 + 3);
    assertThat(count("quorate.rounds.lost")).isOne();
    assertThat(count("quorate.updates", "ticket", "cold")).isEqualTo(2);
  }

  @Test
  void ofTwoWhoEnterAtOnceOneLosesARound() {
    Quorate eve = metered(client());
    runMillis(10);
    world.await(
        CompletableFuture.allOf(ada.counter("n").addAsync(1), eve.counter("n").addAsync(1)));
    assertThat(count("quorate.rounds.lost")).isOne();
  }

  @Test
  void enteringTooLowCountsALostRound() {
    SimClient ahead = client(Routing.DIRECT);
    ahead.process().setClockSkew(Duration.ofHours(1));
    ahead.quorate().counter("n").add(1);
    ada.counter("n").add(1);
    // It enters in vain, reads to see whether a rival is at work, enters again, and proposes.
    assertRoundTrips("update", 1, 4);
    assertThat(count("quorate.rounds.lost")).isOne();
  }

  @Test
  void readsAndRegistersAreCountedApart() {
    ada.keyValue().get("k");
    ada.register("r", 0L, Codecs.longs()).write(1L);
    runMillis(10);
    ada.register("r", 0L, Codecs.longs()).read();
    assertRoundTrips("read", 1, 1);
    assertRoundTrips("register_write", 1, 2);
    assertRoundTrips("register_read", 1, 1);
    assertRoundTrips("update", 0, 0);
    for (String operation : List.of("read", "register_write", "register_read")) {
      assertThat(calls(operation, "done")).as(operation).isOne();
    }
  }

  @Test
  void writeBackCountsASecondRoundTrip() {
    Quorate writer = clientWithout(c);
    writer.keyValue().put("k", bytes("v"));
    writer.register("r", 0L, Codecs.longs()).write(1L);
    world.network().cut(adasHost.host(), a.id());
    ada.keyValue().get("k");
    ada.register("r", 0L, Codecs.longs()).read();
    assertRoundTrips("read", 1, 2);
    assertRoundTrips("register_read", 1, 2);
  }

  @Test
  void callsThatCombineAreOneBatch() {
    new ClusterDriver(world).callInBatches(100, i -> ada.counter("hot").addAsync(1));
    assertRoundTrips("update", 1, 2);
    assertThat(summary("quorate.batch.size", "update").totalAmount()).isEqualTo(100);
    assertThat(summary("quorate.batch.size", "update").count()).isOne();
    assertThat(calls("update", "done")).isEqualTo(100);
  }

  @Test
  void latencyIsTheTimeOfTheCall() {
    Duration time = timeOf(() -> ada.counter("n").add(1));
    Timer timer = registry.get("quorate.call.duration").tag("operation", "update").timer();
    assertThat(timer.count()).isOne();
    assertThat(timer.totalTime(NANOSECONDS)).isPositive().isEqualTo((double) time.toNanos());
  }

  @Test
  void failuresAreCountedByOutcome() {
    ada.counter("n").add(1);
    assertThatThrownBy(() -> ada.keyValue().get("n")).isInstanceOf(WrongTypeException.class);
    world.network().cut(adasHost.host(), a.id());
    world.network().cut(adasHost.host(), b.id());
    assertThatThrownBy(() -> ada.counter("n").add(1)).isInstanceOf(OutcomeUnknownException.class);
    assertThatThrownBy(() -> ada.counter("m").add(1)).isInstanceOf(UnavailableException.class);
    assertThat(calls("read", "threw")).isOne();
    for (String outcome : List.of("done", "unknown", "not_applied")) {
      assertThat(calls("update", outcome)).as(outcome).isOne();
    }
    assertThat(count("quorate.calls")).isEqualTo(4);
  }

  @Test
  void noMeterComesWithAKey() {
    runMillis(2000);
    int before = registry.getMeters().size();
    new ClusterDriver(world).fill(ada.keyValue(), 200);
    assertThat(registry.getMeters()).hasSize(before);
  }

  @Test
  void memberGaugesFollowTheMembersAndEndWithTheClient() {
    c.crash();
    ada.counter("n").add(1);
    runMillis(7000);
    assertThat(members()).isEqualTo(Map.of(a.id(), 1.0, b.id(), 1.0, c.id(), 0.0));
    new ClusterDriver(world).changeMembers(ClusterDriver.removing(c.id()));
    runMillis(2000);
    assertThat(members()).isEqualTo(Map.of(a.id(), 1.0, b.id(), 1.0));
    ada.close();
    runMillis(2000);
    assertThat(members()).isEmpty();
  }

  @Test
  void clientThatClosesLeavesTheGaugesToOneThatSharesThem() {
    runMillis(2000);
    metered(client());
    runMillis(2000);
    ada.close();
    runMillis(2000);
    assertThat(members()).isEqualTo(Map.of(a.id(), 1.0, b.id(), 1.0, c.id(), 1.0));
  }

  /** Opens one more SDK on the host, which uses no helper and reports to the registry. */
  private Quorate metered(SimClient host) {
    ClientMetrics metrics = MicrometerClientMetrics.on(registry);
    Object runtime =
        Proxy.newProxyInstance(
            ClientRuntime.class.getClassLoader(),
            new Class<?>[] {ClientRuntime.class},
            (self, method, arguments) ->
                method.getName().equals("metrics") ? metrics : method.invoke(host, arguments));
    return QuorateClient.open((ClientRuntime) runtime, world.addresses(), Routing.DIRECT);
  }

  private void assertRoundTrips(String operation, int batches, int total) {
    DistributionSummary trips = summary("quorate.round.trips", operation);
    assertThat(trips.count()).as("batches of " + operation).isEqualTo(batches);
    assertThat(trips.totalAmount()).as("round trips of " + operation).isEqualTo(total);
  }

  private DistributionSummary summary(String name, String operation) {
    return registry.get(name).tag("operation", operation).summary();
  }

  private double calls(String operation, String outcome) {
    return count("quorate.calls", "operation", operation, "outcome", outcome);
  }

  private double count(String name, String... tags) {
    return registry.get(name).tags(tags).counters().stream().mapToDouble(n -> n.count()).sum();
  }

  private Map<String, Double> members() {
    return registry.find("quorate.member.up").gauges().stream()
        .collect(Collectors.toMap(gauge -> gauge.getId().getTag("member"), Gauge::value));
  }
}
