package io.quorate.bench.paxos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.bench.paxos.wire.Submission;
import io.quorate.bench.paxos.wire.Writes;
import io.quorate.client.KeyValue;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Versioned;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Scripted runs of the baseline in simulated time, each of which tests one claim. */
class PaxosScenariosTest {
  private static final byte[] VALUE = {1, 2, 3};

  private final SimCluster cluster = new SimCluster(7, 3, SimCluster.TINY, Set.of());
  private final SimClient client = new SimClient(cluster, 0);

  @BeforeEach
  void elect() {
    cluster.scheduler.runMillis(1500);
  }

  @Test
  void compareAndSetComparesVersions() {
    assertThat(await(client.get("k"))).isEmpty();
    KeyValue.CasResult created = await(client.compareAndSet("k", 0, new byte[0]));
    assertThat(created.succeeded()).isTrue();
    assertThat(await(client.get("k"))).contains(new Versioned(new byte[0], created.version()));
    assertThat(await(client.compareAndSet("k", 0, VALUE)))
        .isEqualTo(new KeyValue.CasResult(false, created.version()));
    assertThat(await(client.put("k", VALUE))).isGreaterThan(created.version());
  }

  @Test
  void aCounterDoesNotWrap() {
    await(client.add("n", Long.MAX_VALUE));
    assertThatThrownBy(() -> await(client.add("n", 1)))
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(await(client.add("n", 0))).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void moreCallsThanTheWindowHoldsAreEachAppliedOnce() {
    int calls = 2 * ClientSessions.WINDOW + 1;
    var totals = Stream.generate(() -> client.add("n", 1)).limit(calls).toList();
    cluster.scheduler.runMillis(1);
    leader().crash(true);
    await(totals.get(calls - 1));
    assertThat(totals.stream().map(this::await))
        .containsExactlyElementsOf(LongStream.rangeClosed(1, calls).boxed().toList());
  }

  @Test
  void aMemberThatWasCutOffDeposesNobody() {
    SimCluster.Host leader = leader();
    cluster.cut(leader.index, follower(1).index);
    cluster.scheduler.runMillis(5000);
    cluster.heal();
    cluster.scheduler.runMillis(1000);
    assertThat(leader()).isSameAs(leader);
    assertThat(cluster.rareEvents).doesNotContain("a deposed leader");
  }

  @Test
  void aLeaderThatHearsNobodyStepsDown() {
    SimCluster.Host deaf = leader();
    cluster.cut(follower(1).index, deaf.index);
    cluster.cut(follower(2).index, deaf.index);
    assertThat(await(client.add("n", 1))).isEqualTo(1);
    assertThat(leader()).isNotSameAs(deaf);
  }

  @Test
  void theLogIsTruncatedAndASnapshotReplacesIt() {
    SimCluster.Host leader = leader();
    SimCluster.Host absent = follower(1);
    SimCluster.Host other = follower(2);
    absent.crash(true);
    for (int i = 0; i < 300; i++) {
      await(client.add("n" + i % 30, 1));
    }
    assertThat(leader.disk.rows()).isLessThan(70);

    absent.start();
    other.crash(true);
    cluster.scheduler.runMillis(1000);
    assertThat(await(client.add("n0", 1))).isEqualTo(11);
    assertThat(cluster.rareEvents).contains("a snapshot in several chunks");
    assertThat(leader.disk.openCursors).isZero();

    // Now the last slot is known only to the member that took the snapshot.
    leader.crash(true);
    absent.crash(true);
    absent.start();
    other.start();
    assertThat(await(client.add("n0", 0))).isEqualTo(11);
    assertThat(await(client.add("n1", 0))).isEqualTo(10);
  }

  @Test
  void aRetryThatOutlivesItsSessionIsUnknownAndNotAppliedAgain() {
    cluster.cut(leader().index, client.host);
    CompletableFuture<Long> unanswered = client.add("n", 1);
    cluster.scheduler.runMillis(300);
    for (int other = 1; other <= SimCluster.TINY.sessions(); other++) {
      await(new SimClient(cluster, other).put("k", VALUE));
    }
    client.breakStreams();
    cluster.heal();
    assertThatThrownBy(() -> await(unanswered))
        .hasCauseInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("forgotten");
    assertThat(await(client.add("n", 0))).isEqualTo(1);
  }

  @Test
  void anIdleClientWhoseSessionWasDroppedGoesOn() {
    await(client.add("n", 1));
    for (int other = 1; other <= 2 * SimCluster.TINY.sessions(); other++) {
      await(new SimClient(cluster, other).put("k", VALUE));
    }
    assertThat(await(client.add("n", 1))).isEqualTo(2);
    assertThat(cluster.rareEvents).contains("a forgotten session");
  }

  @Test
  void aMalformedWriteEndsItsStreamAndNothingElse() {
    List<String> closeReasons = new ArrayList<>();
    Writes.Builder writes = Writes.newBuilder().setClient(99).addCommands(Commands.get("k"));
    leader()
        .member
        .serveClient(SimCluster.sender(answers -> {}), closeReasons::add)
        .onMessage(Submission.newBuilder().setWrites(writes).build());
    assertThat(closeReasons).containsExactly("a write has the wrong verb");
    assertThat(await(client.add("n", 1))).isEqualTo(1);
  }

  private SimCluster.Host leader() {
    return follower(0);
  }

  private SimCluster.Host follower(int afterLeader) {
    return cluster.hosts.get((client.leader().orElseThrow() + afterLeader) % 3);
  }

  /** Every call has a deadline, so this ends. */
  private <T> T await(CompletableFuture<T> call) {
    while (!call.isDone()) {
      cluster.scheduler.runMillis(1);
    }
    return call.join();
  }
}
