package io.quorate.sim;

import static io.quorate.sim.Stage.adding;
import static io.quorate.sim.Stage.removing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Counter;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.ClusterMembers;
import io.quorate.client.internal.members.Amendment;
import io.quorate.client.internal.members.Decision;
import io.quorate.client.internal.members.MemberList;
import io.quorate.client.internal.quorum.Address;
import io.quorate.client.internal.quorum.Electorate;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.proto.internal.ReplicaProto.ReplicaResponse;
import io.quorate.sim.world.SimClient;
import io.quorate.sim.world.SimNode;
import io.quorate.sim.world.Tap;
import io.quorate.sim.world.Timeline;
import io.quorate.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class MembershipTest extends Script {
  private final Stage stage = new Stage(world);

  /** One client that adds to a counter without a break, and knows only the first endpoints. */
  private static final class Load {
    final Timeline timeline;
    final Counter counter;
    final List<Throwable> failures = new ArrayList<>();
    long total;
    long longestNanos;

    Load(World world) {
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
    Stage one = new Stage(World.formed(1, 1));
    KeyValue keys = one.world.newClient().quorate().keyValue();
    one.fill(keys, 3000);
    Load load = new Load(one.world);

    one.change(adding(one.spare(), one.spare()));
    assertThat(one.members()).containsExactly("n1", "n2", "n3");
    one.change(adding(one.spare(), one.spare()));
    assertThat(one.members()).hasSize(5);
    for (List<String> leaving : List.of(List.of("n1", "n2"), List.of("n3", "n4"))) {
      one.change(removing(leaving.toArray(String[]::new)));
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
    stage.each(20, i -> quorate.keyValue().putAsync("large/" + i, new byte[1 << 20]));
    SimNode heir = stage.spare();
    stage.change(new Amendment(Set.of("n1", "n2", "n3"), Map.of("n4", heir.address())));
    List.of(a, b, c).forEach(SimNode::crash);

    assertThat(quorate.register("r", "", Codecs.strings()).read()).isEqualTo("kept");
    assertThat(quorate.keyValue().list("large/")).hasSize(20);
  }

  @Test
  void changeSurvivesACrashOfAnyNodeAndOfItsOperatorAtAnyStep() {
    for (int step = 0; step < 120; step++) {
      Stage run = new Stage(World.formed(3, step));
      KeyValue keys = run.world.newClient().quorate().keyValue();
      run.fill(keys, 5);
      SimNode heir = run.spare();
      run.world.settle();
      Amendment replace = new Amendment(Set.of("n1"), Map.of("n4", heir.address()));
      var unused = run.decide(replace);
      SimClient operator = run.world.clients().get(1);
      run.world.timeline().runFor(Duration.ofNanos(20_000_000 + step / 4 * 1_000_000L));
      operator.process().kill();
      SimNode victim = run.world.node(step % 4);
      victim.crash();
      run.world.settle();
      victim.start();

      run.change(replace); // Anybody may repeat it, whatever has become of it.
      assertThat(run.members()).as("step %d", step).containsExactly("n2", "n3", "n4");
      run.world.node("n1").crash();
      run.world.node("n2").crash();
      run.checkFilled(keys, 5);
    }
  }

  @Test
  void ofTwoChangesAtOnceOnlyOneWins() {
    stage.fill(client().quorate().keyValue(), 1000);
    var both = List.of(stage.decide(removing("n1")), stage.decide(removing("n2")));
    world.settle();

    assertThat(both)
        .filteredOn(CompletableFuture::isCompletedExceptionally)
        .singleElement()
        .satisfies(
            lost ->
                assertThatThrownBy(lost::join).hasMessageContaining("another change came first"));
    assertThat(stage.members()).hasSize(2);
  }

  @Test
  void changeThatWouldLoseTheMajorityIsRefused() {
    c.crash();
    refused(removing("n1"), "only 1 of the 2 members that would remain answer");
    refused(removing("n1", "n2", "n3"), "1 to 15 members");
    refused(removing("n9"), "\"n9\" is not a member");
    refused(adding(world.newNode()), "no node answers at n4:7401");
    assertThat(world.configuration().getEpoch()).isEqualTo(1);

    stage.change(removing("n3"));
    assertThat(stage.members()).containsExactly("n1", "n2");
  }

  @Test
  void nodeWithOldDataCannotJoin() {
    stage.change(removing("n3"));
    world.settle();
    refused(adding(c), "start it with an empty data directory");
    c.replaceDisk();
    c.start();
    stage.change(adding(c));
    assertThat(stage.members()).hasSize(3);
  }

  @Test
  void emptiedNodeRejoinsUnaidedAndVotesOnlyWhenItHasEverything() {
    KeyValue keys = client().quorate().keyValue();
    stage.fill(keys, 3000);
    c.replaceDisk();
    c.start();

    stage.until("it votes", () -> Electorate.votes(c.info()));
    assertThat(Stage.proposalsOn(c, "key/")).isEqualTo(3000);
    world.settle();
    a.crash();
    stage.checkFilled(keys, 3000);
  }

  @Test
  void newcomerThatSleptThroughItsChangeGetsAnother() {
    stage.fill(client().quorate().keyValue(), 3000);
    SimNode late = stage.spare();
    ClusterMembers members =
        new ClusterMembers(client().client().withTimeout(Duration.ofMinutes(5)));
    var command = members.decide(adding(late)).thenCompose(members::await);
    stage.until("it is copying", () -> Stage.proposalsOn(late, "key/") > 0);
    late.crash();
    stage.until("the others go on", () -> world.configuration().getNextCount() == 0);

    world.settle();
    assertThat(command).isNotDone();
    late.start();
    world.get(command);
    assertThat(late.isServing()).isTrue();
    assertThat(Stage.proposalsOn(late, "key/")).isEqualTo(3000);
  }

  @Test
  void secondNodeUnderAMembersIdDoesNotDriveItOut() {
    SimNode twin = world.twinOf(c, new Address("elsewhere", 7401));
    twin.start();
    pass(20_000);
    assertThat(world.configuration().getEpoch()).isEqualTo(1);
    assertThat(twin.complaints()).anyMatch(text -> text.contains("Another node with the id n3"));
  }

  @Test
  void memberMovesAndClientsFollow() {
    Counter counter = client().quorate().counter("n");
    counter.add(1);
    c.crash();
    world.network().route(c.address(), null);
    c.moveTo(new Address("moved", 9000));
    c.start();
    pass(3000);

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
    pass(3000);
    assertThat(counter.add(1)).isEqualTo(2);
  }

  @Test
  void memberWhosePeersWereAllReplacedInItsAbsenceIsFound() {
    Counter counter = client().quorate().counter("n");
    counter.add(1);
    c.crash();
    for (SimNode old : List.of(a, b)) {
      SimNode heir = stage.spare();
      stage.change(new Amendment(Set.of(old.id()), Map.of(heir.id(), heir.address())));
      old.crash();
    }
    c.start();
    pass(2000);
    world.node("n4").crash();
    assertThat(counter.add(1)).isEqualTo(2);
  }

  @Test
  void firstNodeThatLosesItsDiskRejoinsThoughItListsOnlyItself() {
    Stage one = new Stage(World.formed(1, 1));
    SimNode first = one.world.node(0);
    one.world.newClient().quorate().counter("n").add(1);
    one.change(adding(one.spare(), one.spare()));
    first.replaceDisk();
    first.start();
    one.until("it serves", first::isServing);
    assertThat(one.world.newClient(List.of(first.address())).quorate().counter("n").add(1))
        .isEqualTo(2);
  }

  @Test
  void firstNodeThatFormsAClusterOfItsOwnIsStopped() {
    Stage one = new Stage(World.formed(1, 1));
    SimNode first = one.world.node(0);
    one.change(adding(one.spare(), one.spare()));
    List.of("n2", "n3").forEach(peer -> one.world.network().cut(peer, "n1"));
    first.replaceDisk();
    first.start();
    one.until("it serves", first::isServing);
    one.world.network().mendAll();
    one.until(
        "it finds out",
        () -> first.complaints().stream().anyMatch(text -> text.contains("of its own")));
  }

  @Test
  void writeThatIsStillSyncingWhenItsEpochEndsIsNotAcknowledged() {
    SimClient writer = client();
    world.network().cut(writer.host(), b.id());
    world.network().cut(writer.host(), c.id());
    List<ReplicaResponse> answers = new ArrayList<>();
    tap(
        Tap.seeingResponses(
            (from, to, response) -> {
              if (to.equals(writer.host())) {
                answers.add(response);
              }
            }));
    world.weather().minSyncNanos = world.weather().maxSyncNanos = 50_000_000;
    var unused = writer.quorate().counter("n").addAsync(1);
    stage.until("it is syncing", a.disk()::isSyncing);
    world.network().cut(writer.host(), a.id());
    Configuration present = world.configuration();
    a.announce(
        a.info().toBuilder()
            .setConfiguration(Decision.joint(present, present.getMembersList()))
            .build());
    pass(80);
    assertThat(a.disk().keys()).isNotEmpty();
    assertThat(answers).isEmpty();
  }

  @Test
  void nodeThatCannotSaveAnEpochShowsNoneAndFollowsLater() {
    c.refuseIdentity(true);
    stage.change(adding(stage.spare()));
    assertThat(c.info().getConfiguration().getEpoch()).isEqualTo(1);
    c.refuseIdentity(false);
    pass(1100);
    assertThat(c.info().getConfiguration()).isEqualTo(world.configuration());
  }

  @Test
  void ownChangeIsNoConflictThoughItsNewcomerDiesMeanwhile() {
    SimNode newcomer = stage.spare();
    tap(
        Tap.seeingRequests(
            (from, to, request) -> {
              if (request.getExchangesCount() > 0 && newcomer.isRunning()) {
                newcomer.crash();
              }
            }));

    assertThat(world.get(stage.decide(adding(newcomer))).getNextCount()).isEqualTo(4);
    assertThat(newcomer.isRunning()).isFalse();
  }

  private void refused(Amendment amendment, String why) {
    assertThatThrownBy(() -> world.get(stage.decide(amendment))).hasMessageContaining(why);
  }
}
