package io.quorate.faults;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_REMOVED;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.process.ChildProcess;
import io.quorate.server.internal.storage.Directories;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.rocksdb.RocksDBException;

/**
 * Runs docs/operations.md on node processes, with TLS and tokens: {@code -Doperations}. With {@code
 * -Doperations=plain} it does without them.
 */
@EnabledIfSystemProperty(named = "operations", matches = ".*")
@Timeout(value = 1, unit = TimeUnit.HOURS) // Each wait within has its own bound.
class OperationsTest {
  private static final List<String> FIRST_NODES = List.of("n1", "n2", "n3");

  private final List<Steps> followed = new ArrayList<>();
  private Site site;

  @BeforeEach
  void openSite(TestInfo test) throws IOException {
    site = new Site(test.getTestMethod().orElseThrow().getName());
    if (!System.getProperty("operations").equals("plain")) {
      site.secure();
    }
  }

  @AfterEach
  void closeSite() {
    site.close();
    followed.forEach(Steps::assertDone);
  }

  @Test
  void growAndShrink() throws IOException {
    GrowthTest.growAndShrink(site);
  }

  @Test
  void changeOutlivesItsCommand() throws IOException {
    try (Users users = startCluster()) {
      Steps steps = follow(Procedure.A_CHANGE_THAT_WAS_INTERRUPTED);
      site.hosts.hide("n4", "db2", "db3");
      Site.Command killed = steps.start("member replace");
      killed.awaitOutput("n4 has fetched 0 cells");
      killed.child().orElseThrow().close();
      killed.exitedWith(128 + 9);

      assertThat(steps.run("member list"))
          .containsPattern("n3 .* leaving")
          .containsPattern("n4 .* joining");
      assertThat(site.type("quorate member remove n2").exitedWith(1))
          .contains("another change came first");
      users.expectProgress();

      site.hosts.reveal("n4");
      site.await("db3", "has left", node -> node.getStanding() == STANDING_REMOVED);
      assertThat(steps.run("member replace")).endsWith("n1=db1:7401,n2=db2:7401,n4=db4:7401\n");
      users.expectCopiedTo("n4");
      site.kill("n3");
      site.kill("n2");
      users.assertUnharmed();
    }
  }

  @Test
  void memberMovesToAnotherNameAndTheNameToAnotherAddress() throws IOException {
    try (Users users = startCluster()) {
      Steps steps = follow(Procedure.MOVE_A_MEMBER);
      steps.run("kill");
      steps.run("--listen db6");
      users.expectProgress();

      site.kill("n3");
      site.hosts.giveAddressOf("db9", "db6");
      site.type("quorate node --id n3 --data data/n3 --listen db6:7401");
      site.await("db6", "serves", node -> node.getStanding() == STANDING_SERVING);
      // From here on the gateway on db1 has a majority only if it finds n3.
      site.kill("n2");
      users.assertUnharmed();
    }
  }

  @Test
  void nodeThatWasAwayShowsItsLagAndCatchesUp() throws IOException {
    try (Users users = startCluster()) {
      site.kill("n3");
      Writes missed = new Writes("missed/", 100);
      try (Quorate quorate = site.connect()) {
        missed.writeAtOnce(quorate, 5000);
      }

      Steps steps = follow(Procedure.A_NODE_THAT_WAS_AWAY);
      site.hosts.hide("n3", "db1", "db2");
      steps.run("node --id n3");
      site.await("db3", "serves", node -> node.getStanding() == STANDING_SERVING);
      assertThat(site.type("quorate status").succeeded())
          .containsPattern("n3 .* serving lag 0, still comparing");
      site.hosts.reveal("n3");
      site.await("db3", "shows a lag", node -> node.getLag().getCells() > 0);
      steps.run("lag 0");
      assertThat(site.await("db3", "answers", node -> true).getLag().getFetched())
          .isGreaterThanOrEqualTo(missed.count());
      StoredCells.await(site.data("n3"), "has all", names -> names.containsAll(missed.keys()));
      users.assertUnharmed();
    }
  }

  @Test
  void deadNodeIsReplacedByAnAdministrator() throws IOException {
    try (Users users = startCluster()) {
      if (site.credentials().token() != null) {
        assertThat(site.type("quorate member remove n3 --token-file writer.token").exitedWith(2))
            .contains("right");
      }
      site.kill("n3");
      Steps steps = follow(Procedure.A_DEAD_NODE);
      assertThat(steps.run("status"))
          .containsPattern("n3 +db3:7401 +down \\(connection refused\\)")
          .contains("epoch 1: 2 of 3 serving");
      // A refusal comes at the deadline, by which the command must have heard from the nodes.
      AtomicInteger seconds = new AtomicInteger(1);
      Await.until(
          "a change that would lose the majority is refused",
          Await.PATIENCE.multipliedBy(3),
          () ->
              site.type(
                      "quorate member remove n2 --timeout "
                          + seconds.updateAndGet(s -> 3 * s)
                          + "s")
                  .exitedWith(3)
                  .contains("refused: only 1 of the 2 members"));
      assertThat(steps.run("member replace")).endsWith("n1=db1:7401,n2=db2:7401,n4=db4:7401\n");
      users.expectCopiedTo("n4");

      site.type(
          "quorate node --id n3 --data data/n3 --cluster n1=db1:7401,n3=db3:7401 --listen db3:7401");
      site.await("db3", "has left", node -> node.getStanding() == STANDING_REMOVED);
      Await.until("n3 says so", () -> site.node("n3").log().contains("is no member any more"));
      site.kill("n2");
      users.assertUnharmed();
    }
  }

  @Test
  void nodeThatLostItsDiskRejoinsUnaided() throws IOException {
    try (Users users = startCluster()) {
      site.kill("n3");
      follow(Procedure.A_LOST_DISK).run("rm -rf data/n3");
      users.expectCopiedTo("n3");
      site.kill("n2");
      users.assertUnharmed();
    }
  }

  /** Whether the others find it before it forms a cluster of one is a race. Neither end lasts. */
  @Test
  void firstNodeThatLostItsDiskAndListsOnlyItselfKeepsNoClusterOfItsOwn() {
    Steps steps = new Steps(Procedure.GROW, site);
    steps.run("node --id n1");
    steps.run("member add n2");
    long cluster = site.await("db2", "answers", node -> true).getConfiguration().getCluster();
    site.kill("n1");
    Directories.delete(site.data("n1"));
    site.type("quorate node --id n1 --data data/n1 --listen db1:7401 --cluster n1=db1:7401");

    ChildProcess first = site.node("n1");
    Await.until(
        "n1 rejoins or stops",
        () -> !first.process().isAlive() || first.log().contains("copies the others' data"));
    if (first.process().isAlive()) {
      NodeInfo rejoined = site.await("db1", "serves", n -> n.getStanding() == STANDING_SERVING);
      assertThat(rejoined.getConfiguration().getCluster()).isEqualTo(cluster);
    } else {
      assertThat(first.log()).contains("--cluster n1=db1:7401,n2=db2:7401,n3=db3:7401");
    }
  }

  @Test
  void nodeWithAFullDiskSaysSoAndComesBackWhenThereIsRoom() throws IOException {
    SmallDisk.Plan plan = SmallDisk.planFor(site.data("n3"));
    site.wrap("n3", plan.wrapper());
    try (Users users = startCluster();
        Quorate quorate = site.connect()) {
      SmallDisk disk = plan.of(site.node("n3"));
      disk.fill();
      Writes writes = new Writes("filling/", 512 << 10);
      while (!site.node("n3").log().contains(disk.error())) {
        assertThat(writes.count()).as("writes on a full disk").isLessThan(400);
        writes.write(quorate, 1);
      }

      Steps steps = follow(Procedure.A_FULL_DISK);
      assertThat(steps.run("status")).containsPattern("n3 .* down .*" + disk.error());
      users.expectProgress();
      disk.makeRoom();
      steps.run("lag 0");
      site.kill("n2");
      writes.assertAllThere(quorate);
      users.assertUnharmed();
    }
  }

  @Test
  void lostMajorityIsRestoredFromABackup() throws IOException {
    Steps steps = follow(Procedure.A_LOST_MAJORITY);
    try (Users users = startCluster();
        Quorate old = site.connect()) {
      long version = old.keyValue().put("saved", new byte[] {1});
      steps.run("backup");
      users.assertUnharmed();
      old.keyValue().put("too late", new byte[] {2});
      for (String id : List.of("n2", "n3")) {
        site.kill(id);
        Directories.delete(site.data(id));
      }
      assertThat(steps.start("status").exitedWith(3)).contains("1 of 3 serving, no majority");

      assertThat(steps.run("restore nightly")).contains("Restored");
      try (Quorate restored = site.connect()) {
        Versioned saved = restored.keyValue().get("saved").orElseThrow();
        assertThat(saved.value()).containsExactly(1);
        assertThat(saved.version()).isGreaterThan(version);
        assertThat(restored.keyValue().list("earlier/")).hasSize(100);
        assertThat(restored.keyValue().get("too late")).isEmpty();
      }
      assertThatThrownBy(() -> old.withTimeout(Duration.ofMillis(500)).keyValue().get("saved"))
          .hasMessageContaining("belongs to another cluster");
    }
  }

  @Test
  void rollingUpgradeFailsNoCallOfTheSdk() throws IOException {
    try (Users users = startCluster()) {
      Steps steps = follow(Procedure.A_ROLLING_UPGRADE);
      steps.run("backup");
      steps.run("kill");
      users.assertUnharmed();
    }
  }

  /** {@code -Doperations.deleted=N} sets how many keys there are. */
  @Test
  void cellsOfDeletedKeysAndLocksLeaveTheDisks() throws RocksDBException {
    site.type("export QUORATE_FORGET_AFTER=4s");
    follow(Procedure.START).run("node --id n1");
    Writes kept = new Writes("kept/", 10);
    Writes deleted = new Writes("gone/key/", 10);
    try (Quorate quorate = site.connect()) {
      kept.write(quorate, 10);
      deleted.writeAtOnce(quorate, Integer.getInteger("operations.deleted", 2000));
      for (String id : FIRST_NODES) {
        StoredCells.await(site.data(id), "has cells", names -> names.contains("gone/key/0"));
      }
      deleted.deleteAll(quorate);
      for (int i = 0; i < 50; i++) {
        quorate.lock("gone/lock/" + i, Await.PATIENCE).acquire().release();
      }

      for (String id : FIRST_NODES) {
        StoredCells.await(site.data(id), "has forgotten", OperationsTest::hasNothingGone);
      }
      assertThat(quorate.keyValue().list("gone/")).isEmpty();
      kept.assertAllThere(quorate);
    }
    for (String id : FIRST_NODES) {
      site.kill(id);
      assertThat(StoredCells.namesIn(site.data(id)))
          .containsAll(kept.keys())
          .noneMatch(name -> name.startsWith("gone/"));
    }
  }

  private static boolean hasNothingGone(Set<String> names) {
    return names.stream().noneMatch(name -> name.startsWith("gone/"));
  }

  private Users startCluster() {
    follow(Procedure.START).run("node --id n1");
    return new Users(site);
  }

  private Steps follow(Procedure procedure) {
    Steps steps = new Steps(procedure, site);
    followed.add(steps);
    return steps;
  }
}
