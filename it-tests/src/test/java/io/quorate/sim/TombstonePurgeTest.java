package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Codecs;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.Routing;
import io.quorate.client.internal.admin.MembershipChange;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.QuorumReply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Checks that the cells of deleted objects leave the disks, and that no old value comes back. */
class TombstonePurgeTest extends Scenario {
  /** {@code -Dforgotten=N} chooses another number. */
  private static final int MANY = Integer.getInteger("forgotten", 5000);

  private static final long LONG_AFTER_THE_GRACE = 300_000;

  private final ClusterDriver cluster = new ClusterDriver(world);
  private final KeyValue keys = client().quorate().keyValue();

  @Test
  void cellsOfDeletedKeysAndReleasedLocksGoByThemselves() {
    Quorate quorate = client().quorate();
    cluster.fill(keys, MANY);
    cluster.callInBatches(MANY, i -> keys.deleteAsync("key/" + i));
    cluster.callInBatches(
        MANY,
        i ->
            quorate
                .lock("lock/" + i)
                .tryAcquireAsync()
                .thenCompose(held -> held.orElseThrow().releaseAsync()));
    cluster.callInBatches(100, i -> keys.compareAndSetAsync("never/" + i, 7, bytes("v")));
    assertThat(a.disk().keys()).isNotEmpty();

    runMillis(2 * LONG_AFTER_THE_GRACE);
    world.nodes().forEach(node -> assertThat(node.disk().keys()).isEmpty());
  }

  @OnBothRoutes
  void versionsRiseAcrossAPurgeEvenForASlowClock(Routing routing) {
    world.conditions().routing = routing;
    long before = keys.put("k", bytes("v"));
    keys.delete("k");
    runMillis(LONG_AFTER_THE_GRACE);
    restartAll();
    assertThat(a.disk().keys()).isEmpty();

    SimClient slow = client();
    slow.process().setClockSkew(Duration.ofDays(-1));
    assertThat(slow.quorate().keyValue().put("k", bytes("w"))).isGreaterThan(before + 1);
  }

  @Test
  void nothingIsPurgedWhileAMemberStillHasTheValue() {
    keys.put("k", bytes("v"));
    world.settle();
    c.crash();
    keys.delete("k");
    runMillis(LONG_AFTER_THE_GRACE);
    assertThat(ClusterDriver.proposalsOn(a, "k")).isEqualTo(1);

    c.start();
    runMillis(LONG_AFTER_THE_GRACE);
    world.nodes().forEach(node -> assertThat(node.disk().keys()).isEmpty());
  }

  @Test
  void stragglerCannotBringAValueBackNotEvenOnANewMember() {
    keys.put("k", bytes("v"));
    world.settle();
    Cell old = a.disk().durable(new CellKey(CellKind.PROPOSAL, "k"));
    keys.delete("k");
    runMillis(LONG_AFTER_THE_GRACE);
    SimNode replacement = cluster.startSpare();
    cluster.changeMembers(
        new MembershipChange(Set.of("n1", "n2", "n3"), Map.of("n4", replacement.address())));

    SimClient straggler = client();
    Exchange late = Exchange.of("k", new Step.Write(CellKind.PROPOSAL, old));
    CompletableFuture<QuorumReply> arrived = new CompletableFuture<>();
    straggler.client().context().replicas().send(late, arrived::complete, why -> {});
    world.get(arrived);
    assertThat(text(keys.get("k"))).isEqualTo("absent");
  }

  @Test
  void entrantThatNeverProposedLeavesNothingEvenAcrossARestart() {
    SimClient dying = client(Routing.DIRECT);
    var unused = dying.quorate().keyValue().putAsync("k", bytes("v"));
    cluster.runUntil("it has entered", () -> !a.disk().keys().isEmpty());
    dying.process().kill();
    world.settle();
    restartAll();

    runMillis(LONG_AFTER_THE_GRACE);
    world.nodes().forEach(node -> assertThat(node.disk().keys()).isEmpty());
  }

  @Test
  void liveObjectsAndRegistersStay() {
    Quorate quorate = client().quorate();
    keys.put("k", bytes("first"));
    keys.delete("k");
    runMillis(59_000);
    keys.put("k", bytes("second"));
    keys.put("other", bytes("v"));
    keys.delete("other");
    quorate.register("r", 0L, Codecs.longs()).write(7L);
    runMillis(LONG_AFTER_THE_GRACE);

    assertThat(a.disk().floor()).isPositive();
    assertThat(text(keys.get("k"))).isEqualTo("second");
    assertThat(quorate.register("r", 0L, Codecs.longs()).read()).isEqualTo(7);
  }

  private void restartAll() {
    world.nodes().forEach(SimNode::crash);
    world.nodes().forEach(SimNode::start);
  }
}
