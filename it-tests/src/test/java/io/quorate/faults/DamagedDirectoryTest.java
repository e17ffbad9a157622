package io.quorate.faults;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ChildProcess;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.server.internal.storage.Directories;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Kills a node, damages its data directory and starts it again. The cluster has one node, so that
 * no peer can hide a loss.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class DamagedDirectoryTest {
  enum Damage {
    FLIPPED_BIT,
    CUT_SHORT,
    MISSING;

    void applyTo(Path file) throws IOException {
      byte[] bytes = Files.readAllBytes(file);
      switch (this) {
        case FLIPPED_BIT -> {
          bytes[bytes.length / 2] ^= 1;
          Files.write(file, bytes);
        }
        case CUT_SHORT -> Files.write(file, Arrays.copyOf(bytes, bytes.length * 3 / 4));
        case MISSING -> Files.delete(file);
      }
    }
  }

  private final NodeProcesses processes = new NodeProcesses("damage", 1);
  private final Path data = processes.nodes.data(0);
  private final Path intact = processes.directory.resolve("intact");
  private final TrackedWrites writes = new TrackedWrites("key/", 2000);

  /** A restart turns the log into a table, so half of the writes end up in each. */
  @BeforeAll
  void writeAndCrashTwice() throws IOException {
    for (int run = 0; run < 2; run++) {
      processes.nodes.startAll();
      try (Quorate quorate = processes.connect()) {
        writes.write(quorate, 30);
      }
      processes.nodes.kill(0);
    }
    copy(data, intact);
  }

  @BeforeEach
  void restore() throws IOException {
    processes.nodes.close();
    Files.deleteIfExists(processes.directory.resolve("n1.log"));
    Directories.delete(data);
    copy(intact, data);
  }

  @AfterAll
  void stop() {
    processes.close();
    Directories.delete(intact);
  }

  @Test
  void tornEndOfTheLogLosesNothingAcknowledged() throws IOException {
    Path log = newest(".log");
    Files.write(log, startOfRecord(Files.readAllBytes(log)), APPEND);
    processes.nodes.startAll();
    try (Quorate quorate = processes.connect()) {
      writes.assertAllThere(quorate);
      assertThat(quorate.counter("after").add(1)).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "FLIPPED_BIT, .log",
    "CUT_SHORT, .log",
    "FLIPPED_BIT, .sst",
    "MISSING, .sst",
    "FLIPPED_BIT, MANIFEST-",
    "CUT_SHORT, MANIFEST-",
    "FLIPPED_BIT, identity",
    "MISSING, identity"
  })
  void otherDamageStopsTheNodeWithTheNameOfTheFile(Damage damage, String kind) throws IOException {
    Path file = newest(kind);
    damage.applyTo(file);
    processes.nodes.start(0);
    ChildProcess node = processes.nodes.child(0);
    CompletableFuture<Void> reading;
    try (Quorate quorate = processes.connect()) {
      // Damage within a table shows only when it is read. Until then, each answer must be right.
      reading = CompletableFuture.runAsync(() -> writes.assertAllThere(quorate));
      Await.until("the node stops", () -> reading.isDone() || !node.process().isAlive());
    }
    assertThat(reading.handle((done, failure) -> failure).join())
        .as("how reading ended")
        .cause()
        .isInstanceOfAny(UnavailableException.class, IllegalStateException.class);
    assertThat(processes.awaitExit(0)).isEqualTo(2);
    assertThat(node.log()).contains(file.getFileName().toString());
    if (!kind.equals(".sst") && damage != Damage.MISSING) {
      assertThat(newest(kind)).as("the evidence, which a restart must find too").isEqualTo(file);
    }
  }

  /** The header of the log's first record, and half of the content that it announces. */
  private static byte[] startOfRecord(byte[] log) {
    int length = (log[4] & 0xff) | ((log[5] & 0xff) << 8);
    return Arrays.copyOf(log, 11 + length / 2);
  }

  private Path newest(String kind) throws IOException {
    try (Stream<Path> files = Files.walk(data)) {
      return files
          .filter(file -> file.getFileName().toString().contains(kind))
          .max(Comparator.naturalOrder())
          .orElseThrow();
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.toList()) {
        Files.copy(file, to.resolve(from.relativize(file)));
      }
    }
  }
}
