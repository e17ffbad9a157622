package io.quorate.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.cli.Main;
import io.quorate.client.Quorate;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Checks that a node syncs before it replies. Killing a process does not lose the page cache, so
 * only the node's system calls can show this.
 */
@Tag("slow")
class SyncTest {
  /** Long enough that a reply which does not wait for a sync overtakes it. */
  private static final String SLOW = "delay_enter=100000";

  /**
   * The number of the first sync that fails. strace counts for each thread, and no thread syncs
   * this often while the node starts.
   */
  private static final int FAILING_SYNC = 30;

  @BeforeEach
  void requireStrace() {
    Strace.require();
  }

  @Test
  void nodeAnswersWritesAndReadsOnlyAfterTheSync() throws IOException {
    assertThat(answersAheadOfTheirSync("sync", Main.class)).isEmpty();
  }

  @Test
  void nodeThatAnswersBeforeItSyncsIsCaught() throws IOException {
    assertThat(answersAheadOfTheirSync("sync-early-ack", EarlyAckNode.class))
        .contains("write", "read");
  }

  @Test
  void writeWhoseSyncFailsIsNotAcknowledged() throws IOException {
    try (NodeProcesses processes = new NodeProcesses("sync-failure", 1)) {
      startTraced(processes, Main.class, "error=EIO:when=" + FAILING_SYNC + "+");
      TrackedWrites writes = new TrackedWrites("key/", 100);
      try (Quorate quorate = processes.connect()) {
        // Each put is on a new key, and so takes two syncs.
        writes.write(quorate, (FAILING_SYNC - 1) / 2);
        CompletableFuture<Void> doomed = writes.start(quorate);
        Await.until(
            "the node reports the error",
            () -> processes.whyNotServing(0).contains("Input/output error"));
        Await.until(
            "it has failed to recover", () -> processes.whyNotServing(0).contains("cannot open"));
        assertThat(doomed).isNotDone();

        killTraced(processes);
        processes.nodes.startAll();
        doomed.join();
        writes.assertAllThere(quorate);
      }
    }
  }

  private static List<String> answersAheadOfTheirSync(String name, Class<?> main)
      throws IOException {
    List<String> early = new ArrayList<>();
    try (NodeProcesses processes = new NodeProcesses(name, 1);
        Quorate writer = processes.connect();
        Quorate reader = processes.connect()) {
      Strace trace = startTraced(processes, main, SLOW);
      for (int i = 0; i < 8; i++) {
        String written = "written-" + i;
        writer.keyValue().put("key", written.getBytes(UTF_8));
        if (!trace.hasSynced(written)) {
          early.add("write");
        }

        // Nor may a reader see a value while its sync is still under way.
        String read = "read-" + i;
        ClusterApi reading = new SdkApi(reader);
        var write =
            CompletableFuture.runAsync(
                () -> new SdkApi(writer).write("register", read.getBytes(UTF_8)));
        Await.until(
            "the value shows", () -> new String(reading.read("register"), UTF_8).equals(read));
        if (!trace.hasSynced(read)) {
          early.add("read");
        }
        write.join();
      }
      killTraced(processes);
    }
    return early;
  }

  private static Strace startTraced(NodeProcesses processes, Class<?> main, String injection) {
    Strace trace = new Strace(processes.directory.resolve("trace"));
    processes.nodes.start(0, trace.around(NodeProcesses.java(main), injection));
    processes.awaitServing(0);
    return trace;
  }

  /** The child process is strace, which exits once the node has. */
  private static void killTraced(NodeProcesses processes) {
    processes.nodes.child(0).process().children().forEach(ProcessHandle::destroyForcibly);
    processes.awaitExit(0);
  }
}
