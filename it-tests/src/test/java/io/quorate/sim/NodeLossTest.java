package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.wire.Address;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nodes that die, freeze or lose their disks. */
class NodeLossTest extends Scenario {
  private static final Duration DEADLINE = Duration.ofSeconds(5);

  @ParameterizedTest
  @CsvSource({"0,true", "1,true", "2,true", "0,false", "1,false", "2,false"})
  void losingOneNodeDelaysNoDirectCall(int victim, boolean killed) {
    Counter counter = client(Routing.DIRECT).quorate().counter("n");
    counter.add(1);
    Duration healthy = timeOf(() -> counter.add(1));
    world
        .timeline()
        .schedule(
            healthy.toNanos() / 2,
            killed ? world.node(victim)::crash : world.node(victim).process()::pause);
    // Long enough for the silent stream to be given up and reopened.
    for (int i = 0; i < 12_000; i++) {
      assertThat(timeOf(() -> counter.add(1))).isEqualTo(healthy);
    }
  }

  /** The helper asks one other node first, and the third after 8 ms. */
  @ParameterizedTest
  @CsvSource({"1,true", "2,true", "1,false", "2,false"})
  void losingAnotherNodeDelaysOneHelpedCallByTheHedge(int victim, boolean killed) {
    Counter counter = client(Routing.HELPER).quorate().counter("n");
    counter.add(1);
    Duration healthy = timeOf(() -> counter.add(1));
    world
        .timeline()
        .schedule(
            healthy.toNanos() / 2,
            killed ? world.node(victim)::crash : world.node(victim).process()::pause);
    Duration delays = Duration.ZERO;
    for (int i = 0; i < 12_000; i++) {
      delays = delays.plus(timeOf(() -> counter.add(1)).minus(healthy));
    }
    assertThat(delays).isBetween(Duration.ZERO, Duration.ofMillis(8));
  }

  @ParameterizedTest
  @CsvSource({"true,5", "false,110"})
  void losingTheHelperDelaysOnlyTheCallThatItHad(boolean killed, long maxMillis) {
    Counter counter = client().quorate().counter("n");
    for (int i = 0; i < 10; i++) {
      counter.add(1);
    }
    Duration healthy = timeOf(() -> counter.add(1));
    world.timeline().schedule(healthy.toNanos() / 2, killed ? a::crash : a.process()::pause);

    assertThat(timeOf(() -> counter.add(1))).isLessThan(Duration.ofMillis(maxMillis));
    for (int i = 0; i < 12_000; i++) {
      assertThat(timeOf(() -> counter.add(1))).isLessThanOrEqualTo(healthy);
    }
    assertThat(counter.get()).isEqualTo(12_012);
  }

  @Test
  void deadAndUnknownEndpointsDelayNothing() {
    Duration plain = timeOf(() -> world.newClient().quorate().counter("a").add(1));
    a.process().pause();
    List<Address> endpoints = new ArrayList<>(List.of(new Address("nowhere", 1)));
    endpoints.addAll(world.addresses());
    assertThat(timeOf(() -> world.newClient(endpoints).quorate().counter("b").add(1)))
        .isEqualTo(plain);
  }

  @Test
  void oneLiveEndpointIsEnough() {
    a.crash();
    assertThat(world.newClient(List.of(world.addresses().get(2))).quorate().counter("n").add(1))
        .isEqualTo(1);
  }

  @Test
  void nodeAtTwoAddressesHasOneVote() {
    Quorate quorate = client().quorate();
    quorate.counter("n").add(1);
    b.crash();
    c.crash();
    world.addresses().forEach(address -> world.network().route(address, a));
    assertThatThrownBy(() -> quorate.counter("n").get()).isInstanceOf(UnavailableException.class);
  }

  @Test
  void emptiedNodeDoesNotVote() {
    c.crash();
    Quorate old = client().quorate();
    old.keyValue().put("k", bytes("v"));
    a.crash();
    b.replaceDisk();
    b.start();
    c.start();

    for (Quorate quorate : List.of(old, client().quorate())) {
      assertThatThrownBy(() -> quorate.keyValue().get("k"))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContaining("n2:7401: has no data");
    }
    a.start();
    assertThat(text(old.keyValue().get("k"))).isEqualTo("v");
  }

  @Test
  void clientOfAClusterThatWasReplacedSaysSo() {
    Quorate old = client().quorate();
    old.keyValue().put("k", bytes("v"));
    world.nodes().forEach(SimNode::replaceDisk);
    world.form();
    assertThatThrownBy(() -> old.keyValue().get("k"))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("another cluster");
  }

  @OnBothRoutes
  void withoutAMajorityNothingIsAppliedAndTheClientRecovers(Routing routing) {
    Quorate quorate = client(routing).quorate();
    quorate.counter("warm").add(1);
    b.crash();
    c.crash();
    runMillis(10);
    long events = world.timeline().eventsRun();
    List<Runnable> calls =
        List.of(
            () -> quorate.counter("warm").add(1),
            () -> quorate.counter("cold").add(1),
            () -> quorate.counter("warm").get(),
            () -> quorate.keyValue().list("", "", 10),
            () -> quorate.register("r", 0L, Codecs.longs()).write(1L));
    for (Runnable call : calls) {
      assertThat(
              timeOf(
                  () ->
                      assertThatThrownBy(call::run)
                          .isInstanceOf(UnavailableException.class)
                          .hasMessageContaining("no majority")))
          .isBetween(DEADLINE.minusMillis(2), DEADLINE);
    }
    assertThat((world.timeline().eventsRun() - events) / 25).as("events a second").isLessThan(100);

    b.start();
    assertThat(quorate.counter("warm").add(1)).isEqualTo(2);
    assertThat(quorate.counter("cold").get()).isZero();
    assertThat(quorate.register("r", 0L, Codecs.longs()).read()).isZero();
  }

  @OnBothRoutes
  void updateThatWasSentBeforeTheOutageShowedIsUnknown(Routing routing) {
    Counter counter = client(routing).quorate().counter("n");
    counter.add(1);
    b.process().pause();
    c.process().pause();
    var sent = counter.addAsync(10);
    runMillis(10);
    var queued = counter.addAsync(100);

    assertThatThrownBy(() -> world.get(sent)).hasCauseInstanceOf(OutcomeUnknownException.class);
    assertThatThrownBy(() -> world.get(queued)).hasCauseInstanceOf(UnavailableException.class);
    b.process().resume();
    assertThat(counter.get()).isEqualTo(11);
  }
}
