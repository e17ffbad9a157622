package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.bench.process.ChildProcess;
import io.quorate.bench.process.ProcessCluster;
import io.quorate.cli.Main;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.Quorate;
import io.quorate.client.QuorateException;
import io.quorate.client.UnavailableException;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.storage.Directories;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What clients see when nodes die, freeze or lose their data. The tests share three processes. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class OutageTest {
  private static final int A = 0;
  private static final int B = 1;
  private static final int C = 2;
  private static final Duration SHORT = Duration.ofMillis(300);
  private static final byte[] VALUE = {1};

  private final NodeProcesses processes = new NodeProcesses("outage", 3);
  private final ProcessCluster nodes = processes.nodes;
  private Quorate quorate;

  @BeforeEach
  void connect() {
    nodes.startAll();
    quorate = processes.connect();
  }

  @AfterEach
  void disconnect() {
    quorate.close();
  }

  @AfterAll
  void stop() {
    processes.close();
  }

  @Test
  void callsGoOnWithoutErrorWhileAnyOneNodeIsFrozenOrDead() {
    TrackedWrites writes = new TrackedWrites("any/", 100);
    LoadThread adds = new LoadThread("adding", () -> quorate.counter("any").add(1));
    try (adds;
        LoadThread puts = new LoadThread("putting", () -> writes.write(quorate, 1))) {
      for (int node : List.of(A, B, C)) {
        adds.awaitProgress();
        nodes.child(node).freeze();
        List.of(adds, puts).forEach(LoadThread::awaitProgress);
        nodes.child(node).thaw();
        adds.awaitProgress();
        nodes.kill(node);
        List.of(adds, puts).forEach(LoadThread::awaitProgress);
        nodes.startAll();
      }
    }
    assertThat(quorate.counter("any").get()).isEqualTo(adds.steps());
    writes.assertAllThere(quorate);
  }

  @Test
  void clientWritesFourTimesItsHeapWhileNodeIsFrozen() throws IOException {
    List<String> java =
        NodeProcesses.java(
            BulkWriter.class, "-Xmx" + BulkWriter.MEMORY_MIB + "m", "-XX:MaxDirectMemorySize=1g");
    List<String> command = NodeProcesses.concat(java, List.of(nodes.endpoints()));
    try (ChildProcess writer =
        ChildProcess.start(command, processes.directory.resolve("writer.log"))) {
      Await.until("the writer has connected", () -> writer.log().contains(BulkWriter.READY));
      nodes.child(C).freeze();
      try (var input = writer.process().getOutputStream()) {
        input.write('\n');
      }
      int status = NodeProcesses.exitOf(writer);
      nodes.child(C).thaw();
      assertThat(status).as(writer.log()).isZero();
    }
  }

  @Test
  void everyAcknowledgedWriteOutlivesKillingAllNodes() {
    TrackedWrites writes = new TrackedWrites("all/", 1000);
    Quorate doomed = processes.connect();
    List<CompletableFuture<Void>> pending;
    try (doomed) {
      writes.write(doomed, 20);
      pending = Stream.generate(() -> writes.start(doomed)).limit(500).toList();
      pending.get(0).join();
      processes.killAll();
    }
    pending.forEach(write -> write.exceptionally(unacknowledged -> null).join());
    nodes.startAll();
    writes.assertAllThere(quorate);
  }

  @Test
  void withoutMajorityCallsEndWithTheRightErrorAndNothingSpins() {
    quorate.counter("warm").add(1);
    nodes.child(B).freeze();
    nodes.child(C).freeze();
    // The client cannot know of the outage yet, so it sends the update under its cached ticket.
    assertThatThrownBy(() -> quorate.withTimeout(Duration.ofSeconds(2)).counter("warm").add(1))
        .isInstanceOf(OutcomeUnknownException.class);
    assertNothingIsApplied(new SdkApi(quorate.withTimeout(SHORT)));
    var waiting =
        IntStream.range(0, 20).mapToObj(i -> quorate.counter("waiting/" + i).addAsync(1)).toList();
    awaitIdleSecond();

    nodes.kill(B);
    nodes.kill(C);
    assertNothingIsApplied(new SdkApi(quorate.withTimeout(SHORT)));
    awaitIdleSecond();
    assertThat(waiting).noneMatch(CompletableFuture::isDone);

    nodes.startAll();
    assertThat(waiting).allMatch(call -> call.join() == 1);
    assertThat(quorate.counter("warm").get()).isBetween(1L, 2L);
    assertThat(quorate.keyValue().get("never")).isEmpty();
    assertThat(new SdkApi(quorate).read("never")).isEmpty();
  }

  @Test
  void secondProcessOnTheSameDirectoryIsRefused() {
    String members =
        processes
            .all()
            .mapToObj(n -> nodes.id(n) + "=" + nodes.address(n))
            .collect(Collectors.joining(","));
    List<String> arguments =
        List.of(
            "node",
            "--id",
            nodes.id(A),
            "--data",
            nodes.data(A).toString(),
            "--cluster",
            members,
            "--listen",
            Ports.free().toString());
    try (ChildProcess second =
        ChildProcess.start(
            NodeProcesses.concat(NodeProcesses.java(Main.class), arguments),
            processes.directory.resolve("second.log"))) {
      assertThat(NodeProcesses.exitOf(second)).isEqualTo(2);
      assertThat(second.log()).contains(nodes.data(A).getFileName() + " is in use by another node");
    }
    assertThat(processes.whyNotServing(A)).isEmpty();
  }

  @Test
  void sigtermUnderLoadExitsWithZero() {
    try (LoadThread adds = new LoadThread("adding", () -> quorate.counter("term").add(1))) {
      adds.awaitProgress();
      assertThat(processes.terminate(B)).isZero();
      adds.awaitProgress();
    }
  }

  @Test
  void emptiedNodeMakesReadsUnavailableAndNeverAbsent() {
    nodes.kill(C);
    long version = quorate.keyValue().put("precious", VALUE);
    nodes.kill(A);
    nodes.kill(B);
    Directories.delete(nodes.data(B));
    nodes.start(B);
    nodes.start(C);
    nodes.await(B, NodeInfo.Standing.STANDING_STRANGER);
    processes.awaitServing(C);

    try (Quorate newcomer = processes.connect();
        ClusterApi gateway = new GatewayApi(nodes.address(B), SHORT)) {
      for (Quorate client : List.of(quorate, newcomer)) {
        Await.until(
            "the client has heard from B and C",
            () ->
                whyUnavailable(client)
                    .matches(".*\\(" + "(?!.*" + nodes.address(C) + ").*has no data.*"));
        assertThat(whyUnavailable(client)).contains("no majority");
      }
      assertThatThrownBy(() -> gateway.get("precious")).isInstanceOf(QuorateException.class);
      nodes.start(A);
      // With a majority back B rejoins, and then it has what only A had.
      processes.awaitServing(B);
      nodes.kill(A);
      assertThat(newcomer.keyValue().get("precious").orElseThrow().version()).isEqualTo(version);
    }
  }

  private static String whyUnavailable(Quorate client) {
    try {
      throw new AssertionError(
          "the read found " + client.withTimeout(SHORT).keyValue().get("precious"));
    } catch (UnavailableException e) {
      return e.getMessage();
    }
  }

  private static void assertNothingIsApplied(ClusterApi api) {
    assertThatThrownBy(() -> api.get("never")).isInstanceOf(UnavailableException.class);
    assertThatThrownBy(() -> api.put("never", VALUE)).isInstanceOf(UnavailableException.class);
    assertThatThrownBy(() -> api.write("never", VALUE)).isInstanceOf(UnavailableException.class);
  }

  /**
   * Waits for one second with little CPU use. A busy machine only lowers CPU time, and compilation
   * and compaction come to an end, so only a busy loop keeps this from returning.
   */
  private void awaitIdleSecond() {
    Await.until(
        "the client and the surviving node each use under a tenth of a core",
        () -> {
          Duration node = processes.cpuOf(A);
          long client = clientCpuNanos();
          Await.pause(Duration.ofSeconds(1));
          return processes.cpuOf(A).minus(node).toMillis() < 100
              && clientCpuNanos() - client < 100_000_000;
        });
  }

  private static long clientCpuNanos() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("quorate-"))
        .mapToLong(thread -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId()))
        .sum();
  }
}
