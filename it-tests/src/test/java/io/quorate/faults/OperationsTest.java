package io.quorate.faults;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_REMOVED;
import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.bench.process.ChildProcess;
import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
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

  private final List<ProcedureRunner> followed = new ArrayList<>();
  private OperatorShell shell;

  @BeforeEach
  void openShell(TestInfo test) throws IOException {
    shell = new OperatorShell(test.getTestMethod().orElseThrow().getName());
    if (!System.getProperty("operations").equals("plain")) {
      shell.secure();
    }
  }

  @AfterEach
  void closeShell() {
    shell.close();
    followed.forEach(ProcedureRunner::assertDone);
  }

  @Test
  void growAndShrink() throws IOException {
    GrowthTest.growAndShrink(shell);
  }

  @Test
  void changeOutlivesItsCommand() throws IOException {
    try (BackgroundClients users = startCluster()) {
      ProcedureRunner steps = follow(Procedure.A_CHANGE_THAT_WAS_INTERRUPTED);
      shell.hosts.hide("n4", "db2", "db3");
      OperatorShell.Command killed = steps.start("member replace");
      killed.awaitOutput("n4 has fetched 0 cells");
      killed.child().orElseThrow().close();
      killed.exitedWith(128 + 9);

      assertThat(steps.run("member list"))
          .containsPattern("n3 .* leaving")
          .containsPattern("n4 .* joining");
      assertThat(shell.run("quorate member remove n2").exitedWith(1))
          .contains("another change came first");
      users.expectProgress();

      shell.hosts.reveal("n4");
      shell.await("db3", "has left", node -> node.getStanding() == STANDING_REMOVED);
      assertThat(steps.run("member replace")).endsWith("n1=db1:7401,n2=db2:7401,n4=db4:7401\n");
      users.expectCopiedTo("n4");
      shell.kill("n3");
      shell.kill("n2");
      users.assertUnharmed();
    }
  }

  @Test
  void memberMovesToAnotherNameAndTheNameToAnotherAddress() throws IOException {
    try (BackgroundClients users = startCluster()) {
      ProcedureRunner steps = follow(Procedure.MOVE_A_MEMBER);
      steps.run("kill");
      steps.run("--listen db6");
      users.expectProgress();

      shell.kill("n3");
      shell.hosts.giveAddressOf("db9", "db6");
      shell.run("quorate node --id n3 --data data/n3 --listen db6:7401");
      shell.await("db6", "serves", node -> node.getStanding() == STANDING_SERVING);
      // From here on the gateway on db1 has a majority only if it finds n3.
      shell.kill("n2");
      users.assertUnharmed();
    }
  }

  @Test
  void nodeThatWasAwayShowsItsLagAndCatchesUp() throws IOException {
    try (BackgroundClients users = startCluster()) {
      shell.kill("n3");
      TrackedWrites missed = new TrackedWrites("missed/", 100);
      try (Quorate quorate = shell.connect()) {
        missed.writeAtOnce(quorate, 5000);
      }

      ProcedureRunner steps = follow(Procedure.A_NODE_THAT_WAS_AWAY);
      shell.hosts.hide("n3", "db1", "db2");
      steps.run("node --id n3");
      shell.await("db3", "serves", node -> node.getStanding() == STANDING_SERVING);
      assertThat(shell.run("quorate status").succeeded())
          .containsPattern("n3 .* serving lag 0, still comparing");
      shell.hosts.reveal("n3");
      shell.await("db3", "shows a lag", node -> node.getLag().getCells() > 0);
      steps.run("lag 0");
      assertThat(shell.await("db3", "answers", node -> true).getLag().getFetched())
          .isGreaterThanOrEqualTo(missed.count());
      StoredCells.await(shell.data("n3"), "has all", names -> names.containsAll(missed.keys()));
      users.assertUnharmed();
    }
  }

  @Test
  void deadNodeIsReplacedByAnAdministrator() throws IOException {
    try (BackgroundClients users = startCluster()) {
      if (shell.credentials().token() != null) {
        assertThat(shell.run("quorate member remove n3 --token-file writer.token").exitedWith(2))
            .contains("right");
      }
      shell.kill("n3");
      ProcedureRunner steps = follow(Procedure.A_DEAD_NODE);
      assertThat(steps.run("status"))
          .containsPattern("n3 +db3:7401 +down \\(connection refused\\)")
          .contains("epoch 1: 2 of 3 serving");
      // A refusal comes at the deadline, by which the command must have heard from the nodes.
      AtomicInteger seconds = new AtomicInteger(1);
      Await.until(
          "a change that would lose the majority is refused",
          Await.TIMEOUT.multipliedBy(3),
          () ->
              shell
                  .run(
                      "quorate member remove n2 --timeout "
                          + seconds.updateAndGet(s -> 3 * s)
                          + "s")
                  .exitedWith(3)
                  .contains("refused: only 1 of the 2 members"));
      assertThat(steps.run("member replace")).endsWith("n1=db1:7401,n2=db2:7401,n4=db4:7401\n");
      users.expectCopiedTo("n4");

      shell.run(
          "quorate node --id n3 --data data/n3 --cluster n1=db1:7401,n3=db3:7401 --listen db3:7401");
      shell.await("db3", "has left", node -> node.getStanding() == STANDING_REMOVED);
      Await.until("n3 says so", () -> shell.node("n3").log().contains("is no member any more"));
      shell.kill("n2");
      users.assertUnharmed();
    }
  }

  @Test
  void nodeThatLostItsDiskRejoinsUnaided() throws IOException {
    try (BackgroundClients users = startCluster()) {
      shell.kill("n3");
      follow(Procedure.A_LOST_DISK).run("rm -rf data/n3");
      users.expectCopiedTo("n3");
      shell.kill("n2");
      users.assertUnharmed();
    }
  }

  /**
   * The other members may or may not find the node before it forms a cluster of one. It must rejoin
   * in the first case, and stop in the second.
   */
  @Test
  void firstNodeThatLostItsDiskAndListsOnlyItselfKeepsNoClusterOfItsOwn() {
    ProcedureRunner steps = new ProcedureRunner(Procedure.GROW, shell);
    steps.run("node --id n1");
    steps.run("member add n2");
    long cluster = shell.await("db2", "answers", node -> true).getConfiguration().getCluster();
    shell.kill("n1");
    Directories.delete(shell.data("n1"));
    shell.run("quorate node --id n1 --data data/n1 --listen db1:7401 --cluster n1=db1:7401");

    ChildProcess first = shell.node("n1");
    Await.until(
        "n1 rejoins or stops",
        () -> !first.process().isAlive() || first.log().contains("copies the others' data"));
    if (first.process().isAlive()) {
      NodeInfo rejoined = shell.await("db1", "serves", n -> n.getStanding() == STANDING_SERVING);
      assertThat(rejoined.getConfiguration().getCluster()).isEqualTo(cluster);
    } else {
      assertThat(first.log()).contains("--cluster n1=db1:7401,n2=db2:7401,n3=db3:7401");
    }
  }

  @Test
  void nodeWithAFullDiskSaysSoAndComesBackWhenThereIsRoom() throws IOException {
    SmallDisk.Plan plan = SmallDisk.planFor(shell.data("n3"));
    shell.wrap("n3", plan.wrapper());
    try (BackgroundClients users = startCluster();
        Quorate quorate = shell.connect()) {
      SmallDisk disk = plan.of(shell.node("n3"));
      disk.fill();
      TrackedWrites writes = new TrackedWrites("filling/", 512 << 10);
      while (!shell.node("n3").log().contains(disk.error())) {
        assertThat(writes.count()).as("writes on a full disk").isLessThan(400);
        writes.write(quorate, 1);
      }

      ProcedureRunner steps = follow(Procedure.A_FULL_DISK);
      assertThat(steps.run("status")).containsPattern("n3 .* down .*" + disk.error());
      users.expectProgress();
      disk.makeRoom();
      steps.run("lag 0");
      shell.kill("n2");
      writes.assertAllThere(quorate);
      users.assertUnharmed();
    }
  }

  @Test
  void lostMajorityIsRestoredFromABackup() throws IOException {
    ProcedureRunner steps = follow(Procedure.A_LOST_MAJORITY);
    try (BackgroundClients users = startCluster();
        Quorate old = shell.connect()) {
      long version = old.keyValue().put("saved", new byte[] {1});
      steps.run("backup");
      users.assertUnharmed();
      old.keyValue().put("too late", new byte[] {2});
      for (String id : List.of("n2", "n3")) {
        shell.kill(id);
        Directories.delete(shell.data(id));
      }
      assertThat(steps.start("status").exitedWith(3)).contains("1 of 3 serving, no majority");

      assertThat(steps.run("restore nightly")).contains("Restored");
      try (Quorate restored = shell.connect()) {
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
    try (BackgroundClients users = startCluster()) {
      ProcedureRunner steps = follow(Procedure.A_ROLLING_UPGRADE);
      steps.run("backup");
      steps.run("kill");
      users.assertUnharmed();
    }
  }

  /** {@code -Doperations.deleted=N} sets how many keys there are. */
  @Test
  void cellsOfDeletedKeysAndLocksLeaveTheDisks() throws RocksDBException {
    shell.run("export QUORATE_FORGET_AFTER=4s");
    follow(Procedure.START).run("node --id n1");
    TrackedWrites kept = new TrackedWrites("kept/", 10);
    TrackedWrites deleted = new TrackedWrites("gone/key/", 10);
    try (Quorate quorate = shell.connect()) {
      kept.write(quorate, 10);
      deleted.writeAtOnce(quorate, Integer.getInteger("operations.deleted", 2000));
      for (String id : FIRST_NODES) {
        StoredCells.await(shell.data(id), "has cells", names -> names.contains("gone/key/0"));
      }
      deleted.deleteAll(quorate);
      for (int i = 0; i < 50; i++) {
        quorate.lock("gone/lock/" + i, Await.TIMEOUT).acquire().release();
      }

      for (String id : FIRST_NODES) {
        StoredCells.await(shell.data(id), "has forgotten", OperationsTest::hasNothingGone);
      }
      assertThat(quorate.keyValue().list("gone/")).isEmpty();
      kept.assertAllThere(quorate);
    }
    for (String id : FIRST_NODES) {
      shell.kill(id);
      assertThat(StoredCells.namesIn(shell.data(id)))
          .containsAll(kept.keys())
          .noneMatch(name -> name.startsWith("gone/"));
    }
  }

  private static boolean hasNothingGone(Set<String> names) {
    return names.stream().noneMatch(name -> name.startsWith("gone/"));
  }

  private BackgroundClients startCluster() {
    follow(Procedure.START).run("node --id n1");
    return new BackgroundClients(shell);
  }

  private ProcedureRunner follow(Procedure procedure) {
    ProcedureRunner steps = new ProcedureRunner(procedure, shell);
    followed.add(steps);
    return steps;
  }
}
