package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.sim.world.MessageInterceptor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** What each call costs, as the messages that one node gets from clients and the syncs it makes. */
class RoundTripsTest extends Scenario {
  private record Cost(int roundTrips, int syncs) {}

  private final Quorate ada = client(Routing.DIRECT).quorate();
  private final Quorate bob = client(Routing.DIRECT).quorate();

  @Test
  void helpedCallTakesOneAndClientsShareTheHelpersTicket() {
    Quorate eve = client().quorate();
    Quorate joe = client().quorate();
    assertThat(costOf(() -> eve.counter("n").add(1))).isEqualTo(new Cost(1, 2));
    assertThat(costOf(() -> joe.counter("n").add(1))).isEqualTo(new Cost(1, 1));
    assertThat(costOf(() -> eve.counter("n").add(1))).isEqualTo(new Cost(1, 1));
    assertThat(costOf(() -> joe.counter("n").get())).isEqualTo(new Cost(1, 0));
  }

  @Test
  void coldUpdateThatMayChangeNothingReadsFirst() {
    long version = ada.keyValue().put("k", bytes("v"));
    assertThat(costOf(() -> bob.keyValue().compareAndSet("k", 1, bytes("w"))))
        .isEqualTo(new Cost(1, 0));
    assertThat(costOf(() -> bob.keyValue().compareAndSet("k", version, bytes("w"))))
        .isEqualTo(new Cost(3, 2));
  }

  @Test
  void readTakesOne() {
    assertThat(costOf(() -> bob.keyValue().get("k"))).isEqualTo(new Cost(1, 0));
    ada.keyValue().put("k", bytes("v"));
    assertThat(costOf(() -> bob.keyValue().get("k"))).isEqualTo(new Cost(1, 0));
    assertThat(costOf(() -> ada.keyValue().get("k"))).isEqualTo(new Cost(1, 0));
  }

  @Test
  void coldUpdateTakesTwoAndWarmUpdateOne() {
    assertThat(costOf(() -> ada.counter("n").add(1))).isEqualTo(new Cost(2, 2));
    assertThat(costOf(() -> ada.counter("n").add(1))).isEqualTo(new Cost(1, 1));
    assertThat(costOf(() -> bob.counter("n").add(1))).isEqualTo(new Cost(2, 2));
    assertThat(costOf(() -> bob.counter("n").add(1))).isEqualTo(new Cost(1, 1));
  }

  @Test
  void ticketStaysWarmThroughIdleHoursAndOthersReads() {
    ada.counter("n").add(1);
    bob.counter("n").get();
    world.timeline().runFor(Duration.ofHours(5));
    assertThat(costOf(() -> ada.counter("n").add(1))).isEqualTo(new Cost(1, 1));
  }

  @Test
  void staleTicketWastesOneRoundTripOnceAndIsThenDistrusted() {
    ada.counter("n").add(1);
    bob.counter("n").add(1);
    assertThat(costOf(() -> ada.counter("n").add(1)).roundTrips()).isEqualTo(3);
    assertThat(costOf(() -> bob.counter("n").add(1)).roundTrips()).isEqualTo(3);
    for (int turn = 0; turn < 5; turn++) {
      assertThat(costOf(() -> ada.counter("n").add(1))).isEqualTo(new Cost(2, 2));
      assertThat(costOf(() -> bob.counter("n").add(1))).isEqualTo(new Cost(2, 2));
    }
    assertThat(costOf(() -> bob.counter("n").add(1)).roundTrips()).isEqualTo(2);
    assertThat(costOf(() -> bob.counter("n").add(1)).roundTrips()).isEqualTo(1);
  }

  @Test
  void warmFailedCompareIsConfirmedWithoutASync() {
    ada.keyValue().put("k", bytes("v"));
    assertThat(costOf(() -> ada.keyValue().compareAndSet("k", 1, bytes("w"))))
        .isEqualTo(new Cost(1, 0));
  }

  @Test
  void registerWriteTakesTwoAndReadOne() {
    assertThat(costOf(() -> ada.register("r", 0L, Codecs.longs()).write(1L)))
        .isEqualTo(new Cost(2, 1));
    assertThat(costOf(() -> bob.register("r", 0L, Codecs.longs()).read()))
        .isEqualTo(new Cost(1, 0));
  }

  @Test
  void callsThatArriveTogetherShareMessagesAndSyncs() {
    List<CompletableFuture<Long>> calls = new ArrayList<>();
    Runnable burst =
        () -> {
          for (int i = 0; i < 100; i++) {
            calls.add(ada.counter("hot").addAsync(1));
            calls.add(ada.counter("cold/" + i).addAsync(1));
          }
          calls.forEach(world::await);
        };
    assertThat(costOf(burst)).isEqualTo(new Cost(2, 2));
    assertThat(bob.counter("hot").get()).isEqualTo(100);
  }

  private Cost costOf(Runnable call) {
    runMillis(10);
    AtomicInteger messages = new AtomicInteger();
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) -> messages.addAndGet(to.equals(a.id()) && !isNode(from) ? 1 : 0)));
    int syncs = a.disk().syncs();
    call.run();
    runMillis(10);
    return new Cost(messages.get(), a.disk().syncs() - syncs);
  }
}
