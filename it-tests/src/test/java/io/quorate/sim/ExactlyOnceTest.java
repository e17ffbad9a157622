package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.KeyValue;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Routing;
import io.quorate.client.UnavailableException;
import io.quorate.client.Versioned;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Retries, lost replies and rivals never apply a call twice, or misreport it. */
class ExactlyOnceTest extends Scenario {
  @ParameterizedTest
  @CsvSource({"1,HELPER", "4,HELPER", "1,DIRECT", "4,DIRECT"})
  void thousandAddsWithAFifthOfRepliesDropped(int clients, Routing routing) {
    world.conditions().routing = routing;
    List<Counter> counters =
        Stream.generate(() -> client().quorate().counter("n")).limit(clients).toList();
    world.conditions().replyLoss = 0.2;
    List<Long> returned = new ArrayList<>();
    while (returned.size() < 1000) {
      counters.stream()
          .map(counter -> counter.addAsync(1))
          .toList()
          .forEach(add -> returned.add(world.get(add)));
    }
    assertThat(returned.stream().sorted())
        .isEqualTo(LongStream.rangeClosed(1, 1000).boxed().toList());
    assertThat(counters.get(0).get()).isEqualTo(1000);
  }

  @OnBothRoutes
  void compareAndSetWhoseReplyWasLostStillReportsSuccess(Routing routing) {
    SimClient ada = client(routing);
    KeyValue bob = client().quorate().keyValue();
    long first = bob.put("k", bytes("first"));
    dropRepliesAfterNextWrite(ada);
    var swap = ada.quorate().keyValue().compareAndSetAsync("k", first, bytes("ada's"));
    runMillis(10);
    Versioned seen = bob.get("k").orElseThrow();
    assertThat(seen.value()).isEqualTo(bytes("ada's"));
    bob.put("k", bytes("bob's"));
    runMillis(1000); // A helper is given up by then, so only the receipt can tell.
    heal();

    assertThat(world.get(swap)).isEqualTo(new KeyValue.CasResult(true, seen.version()));
    assertThat(text(bob.get("k"))).isEqualTo("bob's");
  }

  @Test
  void adoptedAttemptKeepsTheResultThatItComputed() {
    SimClient ada = client();
    AtomicLong runs = new AtomicLong();
    dropRepliesAfterNextWrite(ada);
    var call =
        objectOf(ada).invokeAsync(n -> Transition.to(n + runs.incrementAndGet(), "run " + runs));
    runMillis(10);
    objectOf(client()).invoke(n -> Transition.to(n + 100, "rival"));
    heal();

    assertThat(world.get(call)).isEqualTo("run 1");
    assertThat(objectOf(ada).read()).isEqualTo(101);
  }

  @ParameterizedTest
  @CsvSource({"300,DIRECT", "1100,DIRECT", "1100,HELPER"})
  void clientThatReturnsAfterHundredsOfOthersKnowsItsOutcome(int others, Routing routing) {
    world.conditions().routing = routing;
    Counter ada = client().quorate().counter("n");
    ada.add(1);
    addOnceEach(others);
    assertThat(ada.add(1)).isEqualTo(others + 2);
  }

  @OnBothRoutes
  void clientThatReturnsAfterItsReceiptAgedOutKnowsItsOutcome(Routing routing) {
    world.conditions().routing = routing;
    Counter ada = client().quorate().counter("n");
    ada.add(1);
    for (int hour = 0; hour < 3; hour++) {
      world.timeline().runFor(Duration.ofHours(1));
      addOnceEach(1);
    }
    assertThat(ada.add(1)).isEqualTo(5);
  }

  @OnBothRoutes
  void trimmedReceiptMeansUnknownAndNeverTwice(Routing routing) {
    world.conditions().routing = routing;
    SimClient ada = client();
    dropRepliesAfterNextWrite(ada);
    var add = ada.quorate().withTimeout(Duration.ofMinutes(10)).counter("n").addAsync(1);
    world.timeline().runFor(Duration.ofMinutes(1));
    addOnceEach(1);
    heal();

    assertThatThrownBy(() -> world.get(add))
        .hasCauseInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("trimmed");
    assertThat(ada.quorate().counter("n").get()).isEqualTo(2);
  }

  @Test
  void callThatTimedOutDuringItsOperationIsLeftOutOfTheProposal() {
    SimClient ada = client();
    ada.setUserCodeDuration(Duration.ofSeconds(2));
    var shortDeadline =
        ada.quorate()
            .withTimeout(Duration.ofSeconds(1))
            .object("o", 0L, Codecs.longs())
            .invokeAsync(n -> Transition.to(n + 100, n));
    var longDeadline = objectOf(ada).invokeAsync(n -> Transition.to(n + 1, n));

    assertThatThrownBy(() -> world.get(shortDeadline))
        .hasCauseInstanceOf(UnavailableException.class);
    assertThat(world.get(longDeadline)).isZero();
    assertThat(objectOf(client()).read()).isEqualTo(1);
  }

  @OnBothRoutes
  void versionsRiseWhateverTheClocksSay(Routing routing) {
    world.conditions().routing = routing;
    SimClient fast = client();
    SimClient slow = client();
    fast.process().setClockSkew(Duration.ofHours(3));
    slow.process().setClockSkew(Duration.ofHours(-3));
    long first = fast.quorate().keyValue().put("k", bytes("1"));
    slow.quorate().keyValue().delete("k");
    assertThat(slow.quorate().keyValue().put("k", bytes("2"))).isEqualTo(first + 2);
  }

  @OnBothRoutes
  void objectThatStartsFromNothingStartsAboveTheFloor(Routing routing) {
    KeyValue keys = client(routing).quorate().keyValue();
    long floor = restartWithAFloorInTheFuture();

    assertThat(keys.put("k", bytes("v"))).isEqualTo(floor + 1);
  }

  @Test
  void callWhoseHelperFreezesKnowsItsOutcomeUnderAFloorInTheFuture() {
    KeyValue keys = client(Routing.HELPER).quorate().keyValue();
    long floor = restartWithAFloorInTheFuture();
    a.process().pause();

    assertThat(keys.put("k", bytes("v"))).isEqualTo(floor + 1);
  }

  @OnBothRoutes
  void clientWithASlowClockKnowsItsOutcomeWhenOneNodeDies(Routing routing) {
    SimClient slow = client(routing);
    slow.process().setClockSkew(Duration.ofMinutes(-5));
    Counter counter = slow.quorate().counter("n");
    addOnceEach(1);
    runMillis(40_000);
    addOnceEach(1);
    assertThat(counter.add(1)).isEqualTo(3);

    a.crash();

    assertThat(counter.add(1)).isEqualTo(4);
  }

  /** Returns once the clients have connected again. */
  private long restartWithAFloorInTheFuture() {
    long floor = a.process().wallMicros() + 1_000_000_000;
    for (SimNode node : world.nodes()) {
      node.crash();
      node.disk().setFloor(floor);
      node.start();
    }
    world.settle();
    return floor;
  }

  private void addOnceEach(int clients) {
    for (int i = 0; i < clients; i++) {
      SimClient other = world.newClient();
      other.quorate().counter("n").add(1);
      other.process().kill();
    }
  }

  private static SharedObject<Long> objectOf(SimClient client) {
    return client.quorate().object("o", 0L, Codecs.longs());
  }
}
