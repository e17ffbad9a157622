package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.Lease;
import io.quorate.client.Quorate;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** With all machines 20 ms apart, only the updates of contended objects go to the helper. */
class DistantNodesTest {
  private static final Duration ROUND_TRIP = Duration.ofMillis(20);

  private final World world = distantNodes();
  private final Quorate ada = distantClient();
  private final Quorate bob = distantClient();

  @Test
  void readAndSoleWritersUpdateTakeOneRoundTrip() {
    assertThat(roundTripsOf(() -> ada.counter("n").add(1))).isEqualTo(2);

    for (int i = 0; i < 5; i++) {
      assertThat(roundTripsOf(() -> bob.counter("n").get())).isOne();
      assertThat(roundTripsOf(() -> ada.counter("n").add(1))).isOne();
    }
  }

  @Test
  void writerGoesBackToOneRoundTripOnceItsRivalHasLeft() {
    for (int i = 0; i < 10; i++) {
      world.get(
          CompletableFuture.allOf(ada.counter("n").addAsync(1), bob.counter("n").addAsync(1)));
    }
    assertThat(roundTripsOf(() -> ada.counter("n").add(1))).as("through the helper").isEqualTo(2);

    // These take three seconds or more, and a rival is forgotten after two.
    for (int i = 0; i < 150; i++) {
      ada.counter("n").add(1);
    }

    assertThat(roundTripsOf(() -> ada.counter("n").add(1))).isOne();
    assertThat(bob.counter("n").get()).isEqualTo(172);
  }

  @Test
  void refusedTryAcquireLeavesTheTicketAlone() {
    Lease lease = ada.lock("o").acquire();
    assertRaceStays(() -> assertThat(bob.lock("o").tryAcquire()).isEmpty());
    assertThat(lease.isHeld()).isTrue();
  }

  @Test
  void failedCompareAndSetLeavesTheTicketAlone() {
    ada.keyValue().put("o", new byte[1]);
    assertRaceStays(
        () -> assertThat(bob.keyValue().compareAndSet("o", 1, new byte[2]).succeeded()).isFalse());
  }

  @Test
  void emptyPollLeavesTheTicketAlone() {
    ada.queue("o", Codecs.strings()).offer("job");
    ada.queue("o", Codecs.strings()).take();
    assertRaceStays(() -> assertThat(bob.queue("o", Codecs.strings()).poll()).isEmpty());
  }

  @Test
  void nearReaderLeavesTheTicketToAFarWriter() {
    bob.counter("o").add(1);
    Quorate near = world.newClient().quorate();
    world.settle();
    CompletableFuture<Long> add = ada.counter("o").addAsync(1);
    world.timeline().runFor(Duration.ofMillis(15));

    // The writer has entered, and its proposal is still to come.
    assertRaceStays(() -> assertThat(near.counter("o").get()).isEqualTo(2));
    assertThat(world.get(add)).isEqualTo(2);
  }

  private void assertRaceStays(Runnable call) {
    List<Ticket> before = races();
    assertThat(before).doesNotContain(Ticket.ZERO);
    call.run();
    world.timeline().runFor(ROUND_TRIP.multipliedBy(3));
    assertThat(races()).isEqualTo(before);
  }

  private List<Ticket> races() {
    CellKey key = new CellKey(CellKind.RACE, "o");
    return world.nodes().stream().map(node -> node.disk().latest(key).ticket()).toList();
  }

  private long roundTripsOf(Runnable call) {
    long start = world.timeline().now();
    call.run();
    return (world.timeline().now() - start) / ROUND_TRIP.toNanos();
  }

  private static World distantNodes() {
    World world = new World(3, 1);
    world.network().setDistanceBetweenNodes(ROUND_TRIP);
    world.form();
    return world;
  }

  private Quorate distantClient() {
    SimClient client = world.newClient();
    world.network().setDistance(client, ROUND_TRIP);
    world.settle();
    return client.quorate();
  }
}
