package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Quorate;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A node process whose disk fills up, and later has room again. */
@Tag("slow")
class FullDiskTest {
  private static final int A = 0;
  private static final int B = 1;
  private static final int FULL = 2;

  @Test
  void fullNodeAcknowledgesOnlyWhatItStoredAndRecoversWhenThereIsRoom() throws IOException {
    try (NodeProcesses processes = new NodeProcesses("full-disk", 3);
        Quorate quorate = processes.connect()) {
      SmallDisk disk = SmallDisk.startNode(processes, FULL);
      processes.nodes.startAll();

      // With B away, each write that succeeds has been acknowledged by the node that is filling up.
      processes.nodes.kill(B);
      TrackedWrites whileFilling = new TrackedWrites("filling/", 512 << 10);
      whileFilling.write(quorate, 10);
      disk.fill();
      try (Quorate doomed = processes.connect()) {
        writeUntilRefused(processes, doomed, whileFilling, disk.error());
      }

      processes.nodes.start(B);
      TrackedWrites whileFull = new TrackedWrites("full/", 1000);
      whileFull.write(quorate, 20);
      assertThat(processes.nodes.child(FULL).process().isAlive()).isTrue();

      // B never saw the first writes, so without A only the node that was full can have them.
      processes.nodes.kill(A);
      disk.makeRoom();
      whileFilling.assertAllThere(quorate);
      whileFull.assertAllThere(quorate);
      assertThat(quorate.counter("after").add(1)).isEqualTo(1);
    }
  }

  private static void writeUntilRefused(
      NodeProcesses processes, Quorate quorate, TrackedWrites writes, String error) {
    while (true) {
      assertThat(writes.count()).as("writes on a full disk").isLessThan(400);
      CompletableFuture<Void> write = writes.start(quorate);
      Await.until(
          "the write ends or the node says why not",
          () -> write.isDone() || processes.nodes.child(FULL).log().contains(error));
      if (!write.isDone()) {
        return;
      }
      write.join();
    }
  }
}
