package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.ByteString;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.wire.Address;
import io.quorate.server.EmbeddedCluster;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupCommandsTest {

  @TempDir Path directory;

  /** Takes connections, and never answers. */
  private ServerSocket silentSocket;

  @BeforeEach
  void listen() throws IOException {
    silentSocket = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  }

  @AfterEach
  void stopListening() throws IOException {
    silentSocket.close();
  }

  @Test
  void backupRestoresIntoANewClusterWhereOldClientsAreToldSo() throws IOException {
    String file = directory.resolve("nightly backup").toString();
    byte[] large = new byte[1 << 20];
    new Random(1).nextBytes(large);
    EmbeddedCluster old = EmbeddedCluster.start(1);
    try (Quorate oldClient = old.connect()) {
      long version;
      try (old) {
        run(old, "backup", file).succeeded();
        version = oldClient.withTimeout(Duration.ofMinutes(1)).keyValue().put("large", large);
        assertThat(run(old, "backup", "--json", file).succeeded()).startsWith("{\"entries\":1,");
        run(old, "restore", file).failedWith(2, "this very cluster");
      }
      assertThat(directory.toFile().list()).containsExactly("nightly backup");
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(Path.of(file))))
          .isEqualTo("rw-------");
      assertThat(CommandRun.of("restore", "--verify-only", file).succeeded())
          .startsWith("Verified 1 entry");

      int port = Address.parse(old.endpoints()).port();
      try (EmbeddedCluster fresh = EmbeddedCluster.builder().nodes(1).firstPort(port).start()) {
        run(fresh, "restore", "--margin", "1s", file).failedWith(2, "from 10 minutes");
        assertThat(run(fresh, "restore", "--margin", "1d", file).succeeded())
            .contains("Restored 1");
        assertThat(run(fresh, "get", "large").bytes()).isEqualTo(ByteString.copyFrom(large));
        assertThat(Long.parseLong(run(fresh, "put", "k", "v").succeeded()))
            .isGreaterThan(version + TimeUnit.DAYS.toMicros(1));
        run(fresh, "restore", file).failedWith(2, "not empty");
        assertThat(firstFailureWith("restored from a backup", oldClient)).isPresent();
      }
    }
  }

  @Test
  void bothNeedTheAdminRightOnTheWholeCluster() throws IOException {
    String admin = "a".repeat(32);
    String user = "u".repeat(32);
    Path tokens =
        Files.write(
            directory.resolve("tokens"),
            List.of("n".repeat(32) + " node", admin + " admin:*", user + " write:* admin:jobs/*"));
    String file = directory.resolve("backup").toString();
    for (String command : List.of("backup", "restore")) {
      try (EmbeddedCluster cluster = EmbeddedCluster.builder().nodes(1).tokens(tokens).start()) {
        runAs(user, cluster, command, file).failedWith(2, "admin");
        runAs(admin, cluster, command, file).succeeded();
      }
    }
  }

  @Test
  void backupThatFailsLeavesTheLastOneAlone() throws IOException {
    Path file = Files.writeString(directory.resolve("backup"), "the last one");
    offline("backup", file.toString()).failedWith(3, "no backup was written");
    assertThat(file).hasContent("the last one");
    assertThat(directory.toFile().list()).containsExactly("backup");
  }

  @Test
  void unusableFilesAreNamed() throws IOException {
    String missing = directory.resolve("no/such").toString();
    for (String command : List.of("backup", "restore")) {
      offline(command, directory.toString()).failedWith(2, "is a directory");
      offline(command, missing).failedWith(2, "no such file or directory");
    }
    offline("backup", "/dev/null").failedWith(2, "is not a regular file or a pipe");
    offline("backup", "-").failedWith(3, "the backup was not finished");
    restoreOf(new byte[0]).failedWith(2, "is empty");
    restoreOf("key,value\n".getBytes(UTF_8)).failedWith(2, "is not a Quorate backup");
    String start = "\u0089QUORATE\r\n\0\n\0\0\0";
    restoreOf((start + "\1").getBytes(StandardCharsets.ISO_8859_1)).failedWith(2, "is cut short");
    restoreOf((start + "\3").getBytes(StandardCharsets.ISO_8859_1)).failedWith(2, "has format 3");
  }

  /** The client needs a moment to reach the new node. */
  private static Optional<Throwable> firstFailureWith(String cause, Quorate client) {
    KeyValue keys = client.withTimeout(Duration.ofMillis(200)).keyValue();
    return Stream.generate(() -> catchThrowable(() -> keys.get("large")))
        .limit(300)
        .filter(failure -> failure.getMessage().contains(cause))
        .findFirst();
  }

  private CommandRun restoreOf(byte[] content) throws IOException {
    return offline("restore", Files.write(directory.resolve("file"), content).toString());
  }

  private CommandRun offline(String command, String file) {
    return CommandRun.of(
        command,
        "--endpoints",
        "127.0.0.1:" + silentSocket.getLocalPort(),
        "--timeout",
        "100ms",
        file);
  }

  private static CommandRun run(EmbeddedCluster cluster, String... args) {
    return runAs("", cluster, args);
  }

  private static CommandRun runAs(String token, EmbeddedCluster cluster, String... args) {
    Map<String, String> environment = CommandRun.environmentFor(cluster, "QUORATE_TOKEN", token);
    return CommandRun.of(environment, new byte[0], args);
  }
}
