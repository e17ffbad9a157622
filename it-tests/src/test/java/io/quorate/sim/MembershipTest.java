package io.quorate.sim;

import static io.quorate.sim.ClusterDriver.adding;
import static io.quorate.sim.ClusterDriver.removing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.admin.MembershipAdmin;
import io.quorate.client.internal.admin.MembershipChange;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.ConfigurationType;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.client.internal.wire.VoterSet;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.sim.world.MessageInterceptor;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Adding, removing, replacing and moving members, also under crashes. */
class MembershipTest extends Scenario {
  private final ClusterDriver cluster = new ClusterDriver(world);

  /** One client that adds to a counter without a break, and knows only the first endpoints. */
  private static final class CounterLoad {
    final Timeline timeline;
    final Counter counter;
    final List<Throwable> failures = new ArrayList<>();
    long total;
    long longestNanos;

    CounterLoad(World world) {
      timeline = world.timeline();
      counter = world.newClient().quorate().counter("load");
      counter.add(0);
      next();
    }

    void next() {
      long start = timeline.now();
      var unused =
          counter
              .addAsync(1)
              .whenComplete(
                  (sum, failure) -> {
                    if (failure != null || sum != ++total) {
                      failures.add(new AssertionError("add " + total + " gave " + sum, failure));
                    }
                    longestNanos = Math.max(longestNanos, timeline.now() - start);
                    next();
                  });
    }
  }

  @Test
  void fromOneToThreeToFiveAndBackWithNoFailedCallAndNoPause() {
    ClusterDriver one = new ClusterDriver(World.formed(1, 1));
    KeyValue keys = one.world.newClient().quorate().keyValue();
    one.fill(keys, 3000);
    CounterLoad load = new CounterLoad(one.world);

    one.changeMembers(adding(one.startSpare(), one.startSpare()));
    assertThat(one.members()).containsExactly("n1", "n2", "n3");
    one.changeMembers(adding(one.startSpare(), one.startSpare()));
    assertThat(one.members()).hasSize(5);
    for (List<String> leaving : List.of(List.of("n1", "n2"), List.of("n3", "n4"))) {
      one.changeMembers(removing(leaving.toArray(String[]::new)));
      leaving.forEach(id -> one.world.node(id).crash());
    }
    one.world.timeline().runFor(Duration.ofMillis(50));

    assertThat(one.members()).containsExactly("n5");
    assertThat(load.failures).isEmpty();
    // A call takes 1 ms here, and a copy of these keys over half a second.
    assertThat(Duration.ofNanos(load.longestNanos)).isLessThan(Duration.ofMillis(10));
    one.checkFilled(keys, 3000);
  }

  @Test
  void registersAndLargeValuesMoveToo() {
    Quorate quorate = client().quorate();
    quorate.register("r", "", Codecs.strings()).write("kept");
    cluster.callInBatches(20, i -> quorate.keyValue().putAsync("large/" + i, new byte[1 << 20]));
    SimNode replacement = cluster.startSpare();
    cluster.changeMembers(
        new MembershipChange(Set.of("n1", "n2", "n3"), Map.of("n4", replacement.address())));
    List.of(a, b, c).forEach(SimNode::crash);

    assertThat(quorate.register("r", "", Codecs.strings()).read()).isEqualTo("kept");
    assertThat(quorate.keyValue().list("large/")).hasSize(20);
  }

  @Test
  void changeSurvivesACrashOfAnyNodeAndOfItsOperatorAtAnyStep() {
    for (int step = 0; step < 120; step++) {
      ClusterDriver run = new ClusterDriver(World.formed(3, step));
      KeyValue keys = run.world.newClient().quorate().keyValue();
      run.fill(keys, 5);
      SimNode replacement = run.startSpare();
      run.world.settle();
      MembershipChange replace =
          new MembershipChange(Set.of("n1"), Map.of("n4", replacement.address()));
      var unused = run.proposeChange(replace);
      SimClient operator = run.world.clients().get(1);
      run.world.timeline().runFor(Duration.ofNanos(20_000_000 + step / 4 * 1_000_000L));
      operator.process().kill();
      SimNode victim = run.world.node(step % 4);
      victim.crash();
      run.world.settle();
      victim.start();

      run.changeMembers(
          replace); // Anybody may repeat the change, however far the first attempt got.
      assertThat(run.members()).as("step %d", step).containsExactly("n2", "n3", "n4");
      run.world.node("n1").crash();
      run.world.node("n2").crash();
      run.checkFilled(keys, 5);
    }
  }

  @Test
  void ofTwoChangesAtOnceOnlyOneWins() {
    cluster.fill(client().quorate().keyValue(), 1000);
    var both =
        List.of(cluster.proposeChange(removing("n1")), cluster.proposeChange(removing("n2")));
    world.settle();

    assertThat(both)
        .filteredOn(CompletableFuture::isCompletedExceptionally)
        .singleElement()
        .satisfies(
            lost ->
                assertThatThrownBy(lost::join).hasMessageContaining("another change came first"));
    assertThat(cluster.members()).hasSize(2);
  }

  @Test
  void changeThatWouldLoseTheMajorityIsRefused() {
    c.crash();
    assertRefused(removing("n1"), "only 1 of the 2 members that would remain answer");
    assertRefused(removing("n1", "n2", "n3"), "1 to 15 members");
    assertRefused(removing("n9"), "\"n9\" is not a member");
    assertRefused(adding(world.newNode()), "no node answers at n4:7401");
    assertThat(world.configuration().getEpoch()).isEqualTo(1);

    cluster.changeMembers(removing("n3"));
    assertThat(cluster.members()).containsExactly("n1", "n2");
  }

  @Test
  void nodeWithOldDataCannotJoin() {
    cluster.changeMembers(removing("n3"));
    world.settle();
    assertRefused(adding(c), "start it with an empty data directory");
    c.replaceDisk();
    c.start();
    cluster.changeMembers(adding(c));
    assertThat(cluster.members()).hasSize(3);
  }

  @Test
  void emptiedNodeRejoinsUnaidedAndVotesOnlyWhenItHasEverything() {
    KeyValue keys = client().quorate().keyValue();
    cluster.fill(keys, 3000);
    c.replaceDisk();
    c.start();

    cluster.runUntil("it votes", () -> VoterSet.votes(c.info()));
    assertThat(ClusterDriver.proposalsOn(c, "key/")).isEqualTo(3000);
    world.settle();
    a.crash();
    cluster.checkFilled(keys, 3000);
  }

  @Test
  void newcomerThatSleptThroughItsChangeGetsAnother() {
    cluster.fill(client().quorate().keyValue(), 3000);
    SimNode late = cluster.startSpare();
    MembershipAdmin members = client().client().withTimeout(Duration.ofMinutes(5)).membership();
    var command = members.decide(adding(late)).thenCompose(members::await);
    cluster.runUntil("it is copying", () -> ClusterDriver.proposalsOn(late, "key/") > 0);
    late.crash();
    cluster.runUntil("the others go on", () -> world.configuration().getNextCount() == 0);

    world.settle();
    assertThat(command).isNotDone();
    late.start();
    world.get(command);
    assertThat(late.isServing()).isTrue();
    assertThat(ClusterDriver.proposalsOn(late, "key/")).isEqualTo(3000);
  }

  @Test
  void secondNodeUnderAMembersIdDoesNotDriveItOut() {
    SimNode duplicate = world.duplicateOf(c, new Address("elsewhere", 7401));
    duplicate.start();
    runMillis(20_000);
    assertThat(world.configuration().getEpoch()).isEqualTo(1);
    assertThat(duplicate.warnings()).anyMatch(text -> text.contains("Another node with the id n3"));
  }

  @Test
  void memberMovesAndClientsFollow() {
    Counter counter = client().quorate().counter("n");
    counter.add(1);
    c.crash();
    world.network().route(c.address(), null);
    c.moveTo(new Address("moved", 9000));
    c.start();
    runMillis(3000);

    assertThat(MemberList.format(world.configuration())).endsWith("n3=moved:9000");
    a.crash();
    assertThat(counter.add(1)).isEqualTo(2);
  }

  @Test
  void memberMovesWhileAnotherIsDead() {
    Counter counter = client().quorate().counter("n");
    counter.add(1);
    b.crash();
    c.crash();
    world.network().route(c.address(), null);
    c.moveTo(new Address("moved", 9000));
    c.start();
    runMillis(3000);
    assertThat(counter.add(1)).isEqualTo(2);
  }

  @Test
  void memberWhosePeersWereAllReplacedInItsAbsenceIsFound() {
    Counter counter = client().quorate().counter("n");
    counter.add(1);
    c.crash();
    for (SimNode old : List.of(a, b)) {
      SimNode replacement = cluster.startSpare();
      cluster.changeMembers(
          new MembershipChange(Set.of(old.id()), Map.of(replacement.id(), replacement.address())));
      old.crash();
    }
    c.start();
    runMillis(2000);
    world.node("n4").crash();
    assertThat(counter.add(1)).isEqualTo(2);
  }

  @Test
  void firstNodeThatLosesItsDiskRejoinsThoughItListsOnlyItself() {
    ClusterDriver one = new ClusterDriver(World.formed(1, 1));
    SimNode first = one.world.node(0);
    one.world.newClient().quorate().counter("n").add(1);
    one.changeMembers(adding(one.startSpare(), one.startSpare()));
    first.replaceDisk();
    first.start();
    one.runUntil("it serves", first::isServing);
    assertThat(one.world.newClient(List.of(first.address())).quorate().counter("n").add(1))
        .isEqualTo(2);
  }

  @Test
  void firstNodeThatFormsAClusterOfItsOwnIsStopped() {
    ClusterDriver one = new ClusterDriver(World.formed(1, 1));
    SimNode first = one.world.node(0);
    one.changeMembers(adding(one.startSpare(), one.startSpare()));
    List.of("n2", "n3").forEach(peer -> one.world.network().cut(peer, "n1"));
    first.replaceDisk();
    first.start();
    one.runUntil("it serves", first::isServing);
    one.world.network().healAll();
    one.runUntil(
        "it finds out",
        () -> first.warnings().stream().anyMatch(text -> text.contains("of its own")));
  }

  @Test
  void writeThatIsStillSyncingWhenItsEpochEndsIsNotAcknowledged() {
    SimClient writer = client();
    world.network().cut(writer.host(), b.id());
    world.network().cut(writer.host(), c.id());
    List<ReplicaResponse> answers = new ArrayList<>();
    intercept(
        MessageInterceptor.observingResponses(
            (from, to, response) -> {
              if (to.equals(writer.host())) {
                answers.add(response);
              }
            }));
    world.conditions().minSyncNanos = world.conditions().maxSyncNanos = 50_000_000;
    var unused = writer.quorate().counter("n").addAsync(1);
    cluster.runUntil("it is syncing", a.disk()::isSyncing);
    world.network().cut(writer.host(), a.id());
    Configuration present = world.configuration();
    a.announce(
        a.info().toBuilder()
            .setConfiguration(ConfigurationType.joint(present, present.getMembersList()))
            .build());
    runMillis(80);
    assertThat(a.disk().keys()).isNotEmpty();
    assertThat(answers).isEmpty();
  }

  @Test
  void nodeThatCannotSaveAnEpochShowsNoneAndFollowsLater() {
    c.failIdentityWrites(true);
    cluster.changeMembers(adding(cluster.startSpare()));
    assertThat(c.info().getConfiguration().getEpoch()).isEqualTo(1);
    c.failIdentityWrites(false);
    runMillis(1100);
    assertThat(c.info().getConfiguration()).isEqualTo(world.configuration());
  }

  @Test
  void ownChangeIsNoConflictThoughItsNewcomerDiesMeanwhile() {
    SimNode newcomer = cluster.startSpare();
    intercept(
        MessageInterceptor.observingRequests(
            (from, to, request) -> {
              if (!isNode(from) && request.getExchangesCount() > 0 && newcomer.isRunning()) {
                newcomer.crash();
              }
            }));

    assertThat(world.get(cluster.proposeChange(adding(newcomer))).getNextCount()).isEqualTo(4);
    assertThat(newcomer.isRunning()).isFalse();
  }

  private void assertRefused(MembershipChange change, String why) {
    assertThatThrownBy(() -> world.get(cluster.proposeChange(change))).hasMessageContaining(why);
  }
}
