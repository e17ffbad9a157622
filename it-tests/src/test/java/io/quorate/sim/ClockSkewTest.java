package io.quorate.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Routing;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.proto.internal.ReplicaProto;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A node with a wrong clock is reported, and leaves nothing behind that keeps tombstones from being
 * purged.
 */
class ClockSkewTest extends Scenario {
  private static final Duration YEAR = Duration.ofDays(365);
  private static final long LONG_AFTER_THE_GRACE = 400_000;

  private final ClusterDriver cluster = new ClusterDriver(world);
  private final SimClient client = client();
  private final KeyValue keys = client.quorate().keyValue();

  @ParameterizedTest
  @ValueSource(longs = {5_000, 300_000})
  void fastNodeLeavesNoRoundOfTheFutureAnywhere(long millis) {
    leaveRacesWithoutProposals(world, keys);
    runMillis(58_000);

    a.process().setClockSkew(YEAR);
    runMillis(millis);
    a.process().setClockSkew(Duration.ZERO);
    assertNothingLiesAhead(world);

    // A floor that lay in the future would spread to a new member, to the versions of new keys, and
    // into backups.
    cluster.changeMembers(ClusterDriver.adding(cluster.startSpare()));
    assertThat(keys.put("later", bytes("v"))).isLessThanOrEqualTo(now());
    keys.delete("later");
    runMillis(LONG_AFTER_THE_GRACE);

    world.nodes().forEach(node -> assertThat(usersCellsOn(node)).isEmpty());
    assertThat(world.get(client.client().admin().raiseFloor(0)).floor()).isBetween(1L, now());
  }

  @Test
  void nodeThatStartsWithAFastClockDoesNoHarmEither() {
    leaveRacesWithoutProposals(world, keys);
    a.crash();
    a.start();
    a.process().setClockSkew(YEAR);

    runMillis(LONG_AFTER_THE_GRACE);

    assertNothingLiesAhead(world);
    world.nodes().forEach(node -> assertThat(usersCellsOn(node)).isEmpty());
  }

  @Test
  void clusterOfOneOutlastsAShortJump() {
    World alone = World.formed(1, 1);
    leaveRacesWithoutProposals(alone, alone.newClient().quorate().keyValue());
    alone.timeline().runFor(Duration.ofSeconds(58));

    alone.node(0).process().setClockSkew(YEAR);
    alone.timeline().runFor(Duration.ofSeconds(5));
    alone.node(0).process().setClockSkew(Duration.ZERO);

    assertNothingLiesAhead(alone);
    assertThat(usersCellsOn(alone.node(0))).isEmpty();
  }

  @Test
  void replicaRefusesToForgetUnderARoundThatIsNotInItsOwnPast() {
    SimClient fast = client(Routing.DIRECT); // A helper would choose the round by its own clock.
    fast.process().setClockSkew(YEAR);
    fast.quorate().keyValue().put("k", bytes("v"));
    fast.quorate().keyValue().delete("k");
    world.settle();
    c.process().setClockSkew(YEAR.plusDays(1));

    askAllToForget("k");

    assertThat(world.nodes())
        .map(node -> ClusterDriver.proposalsOn(node, "k"))
        .containsExactly(1L, 1L, 0L);
    assertThat(List.of(a.disk().floor(), b.disk().floor())).containsOnly(0L);
  }

  @Test
  void slowNodeHoldsForgettingUpOnlyWhileItIsSlow() {
    c.process().setClockSkew(YEAR.negated());
    keys.put("k", bytes("v"));
    keys.delete("k");
    runMillis(LONG_AFTER_THE_GRACE);
    assertThat(ClusterDriver.proposalsOn(a, "k")).isOne();

    c.process().setClockSkew(Duration.ZERO);
    runMillis(LONG_AFTER_THE_GRACE);
    world.nodes().forEach(node -> assertThat(usersCellsOn(node)).isEmpty());
  }

  @Test
  void nodeLeavesPurgesToAMemberThatDoesNotTellItsTime() {
    intercept(
        new MessageInterceptor() {
          @Override
          public List<ReplicaResponse> response(String from, String to, ReplicaResponse response) {
            ReplicaResponse.Builder older = response.toBuilder();
            if (from.equals(c.id())) {
              older.getAnswersBuilderList().forEach(ReplicaProto.Answer.Builder::clearClock);
            }
            return List.of(older.build());
          }
        });
    leaveRacesWithoutProposals(world, keys);
    runMillis(LONG_AFTER_THE_GRACE);

    world.nodes().forEach(node -> assertThat(usersCellsOn(node)).isEmpty());
    world.nodes().forEach(node -> assertThat(node.warnings()).isEmpty());
  }

  @Test
  void onlyTheNodeWithTheWrongClockReportsItAndWarnsOnceEachTime() {
    b.process().setClockSkew(Duration.ofSeconds(90));
    runMillis(60_000);
    assertThat(b.clockSkew()).isBetween(Duration.ofMillis(89_990), Duration.ofSeconds(90));
    assertThat(List.of(a.clockSkew(), c.clockSkew())).containsOnly(Duration.ZERO);

    b.process().setClockSkew(Duration.ZERO);
    runMillis(10_000);
    assertThat(b.clockSkew()).isZero();

    b.process().setClockSkew(Duration.ofSeconds(-3));
    runMillis(60_000);
    assertThat(b.warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains("90.0 s ahead of"),
            second -> assertThat(second).contains("3.0 s behind"));
    assertThat(List.of(a.warnings(), c.warnings())).allMatch(List::isEmpty);
  }

  @Test
  void slowAnswersAreNoSkew() {
    world.conditions().maxLatencyNanos = Duration.ofSeconds(2).toNanos();
    for (int second = 0; second < 60; second++) {
      runMillis(1000);
      assertThat(world.nodes()).map(SimNode::clockSkew).containsOnly(Duration.ZERO);
    }
  }

  /**
   * Purging these races finds no proposal to take a round from, and so takes one from the clock.
   */
  private static void leaveRacesWithoutProposals(World world, KeyValue keys) {
    new ClusterDriver(world)
        .callInBatches(30, i -> keys.compareAndSetAsync("never/" + i, 7, bytes("v")));
    // A helper would finish the puts of a client that dies.
    Routing usual = world.conditions().routing;
    world.conditions().routing = Routing.DIRECT;
    SimClient dying = world.newClient();
    world.conditions().routing = usual;
    for (int i = 0; i < 30; i++) {
      var unused = dying.quorate().keyValue().putAsync("entered/" + i, bytes("v"));
    }
    CellKey last = new CellKey(CellKind.RACE, "entered/29");
    new ClusterDriver(world)
        .runUntil("it has entered", () -> world.node(0).disk().keys().contains(last));
    dying.process().kill();
  }

  private static void assertNothingLiesAhead(World world) {
    long now = world.newClient().process().wallMicros();
    for (SimNode node : world.nodes()) {
      assertThat(node.disk().floor()).as("the floor of %s", node.id()).isLessThan(now);
      assertThat(node.disk().keys())
          .allMatch(key -> node.disk().durable(key).ticket().round() < now);
    }
  }

  private static List<CellKey> usersCellsOn(SimNode node) {
    return node.disk().keys().stream().filter(key -> !key.name().startsWith("\0")).toList();
  }

  private void askAllToForget(String name) {
    Cell tombstone = a.disk().durable(new CellKey(CellKind.PROPOSAL, name));
    var question = ReplicaProto.Question.newBuilder();
    question.getForgetBuilder().setName(name).setStamp(WireCodec.encode(tombstone.stamp()));
    CompletableFuture<Object> answered = new CompletableFuture<>();
    AckPolicy all = new AckPolicy.All(world.configuration().getEpoch());
    client.client().context().replicas().ask(all, question, answered::complete, why -> {});
    world.get(answered);
  }

  private long now() {
    return client.process().wallMicros();
  }
}
