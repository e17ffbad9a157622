package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.condition.OS.LINUX;

import com.google.protobuf.ByteString;
import io.quorate.server.EmbeddedCluster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.io.TempDir;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class BackupPipesTest {
  private final EmbeddedCluster source = EmbeddedCluster.start(1);

  /** Larger than a pipe's buffer. */
  private final byte[] large = new byte[300_000];

  private byte[] backup = {};

  @TempDir Path directory;

  @BeforeAll
  void fillAndBackUp() {
    new Random(1).nextBytes(large);
    Map<String, String> environment = CommandRun.environmentFor(source);
    CommandRun.of(environment, large, "put", "a").succeeded();
    CommandRun.of(environment, large, "put", "b").succeeded();
    backup = CommandRun.of(environment, new byte[0], "backup", "-").bytes().toByteArray();
  }

  @AfterAll
  void stop() {
    source.close();
  }

  @Test
  void standardOutputHoldsOnlyTheBackup() {
    CommandRun saved = run(source, new byte[0], "backup", "--json", "-");
    assertThat(saved.status()).isZero();
    CommandRun verified =
        run(source, saved.bytes().toByteArray(), "restore", "--verify-only", "--json", "-");
    assertThat(saved.err().strip())
        .startsWith("{\"entries\":2,")
        .isEqualTo(verified.succeeded().replace("}", ",\"complete\":true}"));
  }

  @Test
  void damagedStreamWritesNothingAndAWholeOneIsRestored() {
    try (EmbeddedCluster fresh = EmbeddedCluster.start(1)) {
      for (int length : new int[] {5, 40, backup.length * 3 / 4, backup.length - 1}) {
        run(fresh, Arrays.copyOf(backup, length), "restore", "-")
            .failedWith(2, "standard input is cut short");
      }
      byte[] altered = backup.clone();
      altered[altered.length - 100] ^= 1;
      run(fresh, altered, "restore", "-").failedWith(2, "checksum does not match");
      run(fresh, Arrays.copyOf(backup, backup.length + 1), "restore", "-")
          .failedWith(2, "more follows");
      run(fresh, new byte[0], "restore", "-").failedWith(2, "standard input is empty");
      // A backup would fail if a restore had so much as begun.
      assertThat(run(fresh, new byte[0], "backup", "-").err()).startsWith("Saved 0 entries");

      assertThat(run(fresh, backup, "restore", "-").succeeded()).startsWith("Restored 2 entries");
      assertThat(run(fresh, new byte[0], "get", "b").bytes()).isEqualTo(ByteString.copyFrom(large));
    }
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void namedPipesWork() throws Exception {
    String pipe = directory.resolve("pipe").toString();
    assertThat(shell("mkfifo pipe").waitFor()).isZero();
    assertThat(beside("cat pipe > copy", source, "backup", pipe).succeeded()).startsWith("Saved 2");
    assertThat(beside("cat copy > pipe", source, "restore", "--verify-only", pipe).succeeded())
        .startsWith("Verified 2");
    try (EmbeddedCluster fresh = EmbeddedCluster.start(1)) {
      beside("head -c 400000 copy > pipe", fresh, "restore", pipe).failedWith(2, "cut short");
      assertThat(beside("cat copy > pipe", fresh, "restore", pipe).succeeded())
          .startsWith("Restored 2");
    }
    beside(": < pipe", source, "backup", pipe).failedWith(2, "cannot write to");
  }

  @Test
  void backupFailsWhenItsReaderGoesAway() {
    for (int accepted : new int[] {0, backup.length / 2, backup.length - 1}) {
      OutputStream out =
          new OutputStream() {
            private int written;

            @Override
            public void write(int b) throws IOException {
              if (++written > accepted) {
                throw new IOException("Broken pipe");
              }
            }
          };
      CommandRun run =
          run(InputStream.nullInputStream(), out, false, StandardFiles.NONE, "backup", "-");
      run.failedWith(2, "cannot write to standard output");
      assertThat(run.err()).doesNotContain("Saved");
    }
  }

  @Test
  void clusterThatStopsHalfWayFailsTheBackupAndItsRestore() {
    try (EmbeddedCluster failing = EmbeddedCluster.start(1)) {
      run(failing, large, "put", "a").succeeded();
      ByteArrayOutputStream out =
          new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int offset, int length) {
              if (size() == 0) {
                failing.stopNode(0);
              }
              super.write(bytes, offset, length);
            }
          };
      String[] args = {"backup", "--endpoints", failing.endpoints(), "--timeout", "1s", "-"};
      run(InputStream.nullInputStream(), out, false, StandardFiles.NONE, args)
          .failedWith(3, "the backup was not finished");
      run(source, out.toByteArray(), "restore", "-").failedWith(2, "standard input is");
    }
  }

  @Test
  void backupIsKeptFromTerminalsAndFromMessages() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    InputStream in = InputStream.nullInputStream();
    run(in, out, true, StandardFiles.NONE, "backup", "-").failedWith(2, "terminal");
    Path both = Files.createFile(directory.resolve("both"));
    StandardFiles merged = new StandardFiles(StandardFiles.NONE.in(), both, both);
    run(in, out, false, merged, "backup", "-").failedWith(2, "standard error goes to the same");
    assertThat(out.size()).isZero();
  }

  @Test
  void anotherNameOfStandardOutputMeansTheStream() throws IOException {
    Path redirected = Files.createFile(directory.resolve("out"));
    Path link = Files.createSymbolicLink(directory.resolve("stdout"), redirected);
    StandardFiles files =
        new StandardFiles(StandardFiles.NONE.in(), redirected, StandardFiles.NONE.err());
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    run(InputStream.nullInputStream(), out, false, files, "backup", link.toString()).succeeded();
    run(source, out.toByteArray(), "restore", "--verify-only", "-").succeeded();
  }

  @Test
  void endlessStreamThatIsNoBackupIsRefused() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return 'y';
          }
        };
    run(endless, OutputStream.nullOutputStream(), false, StandardFiles.NONE, "restore", "-")
        .failedWith(2, "is not a Quorate backup");
  }

  @Test
  void onlyARestoreNeedsTheSpoolDirectory() {
    Map<String, String> environment =
        Map.of("QUORATE_ENDPOINTS", source.endpoints(), "TMPDIR", directory + "/absent");
    CommandRun.of(environment, backup, "restore", "-").failedWith(2, "absent\": no such file");
    CommandRun.of(environment, backup, "restore", "--verify-only", "-").succeeded();
  }

  @Test
  @EnabledOnOs(LINUX)
  void spoolIsPrivateAndHasNoName() {
    List<String> spools = new ArrayList<>();
    InputStream in =
        new ByteArrayInputStream(backup) {
          @Override
          public synchronized int read(byte[] into, int offset, int length) {
            if (pos == 0) {
              spools.addAll(openFilesIn(directory));
            }
            return super.read(into, offset, length);
          }
        };
    run(in, OutputStream.nullOutputStream(), false, StandardFiles.NONE, "restore", "-")
        .failedWith(2, "this very cluster");
    assertThat(spools).singleElement().asString().endsWith("(deleted) rw-------");
    assertThat(openFilesIn(directory)).isEmpty();
  }

  /** The name and permissions of each. */
  private static List<String> openFilesIn(Path directory) {
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      Path real = directory.toRealPath();
      return descriptors.flatMap(descriptor -> describeIfIn(real, descriptor)).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Stream<String> describeIfIn(Path directory, Path descriptor) {
    try {
      Path file = Files.readSymbolicLink(descriptor);
      String mode = PosixFilePermissions.toString(Files.getPosixFilePermissions(descriptor));
      return file.startsWith(directory) ? Stream.of(file + " " + mode) : Stream.empty();
    } catch (IOException closedMeanwhile) {
      return Stream.empty();
    }
  }

  /** Runs the command while a script serves the other end of its pipe. */
  private CommandRun beside(String script, EmbeddedCluster cluster, String... args)
      throws Exception {
    Process other = shell(script);
    try {
      CommandRun run = run(cluster, new byte[0], args);
      assertThat(other.waitFor(60, SECONDS)).as(run.err()).isTrue();
      return run;
    } finally {
      other.destroyForcibly();
    }
  }

  private Process shell(String script) throws IOException {
    return new ProcessBuilder("sh", "-c", script).directory(directory.toFile()).start();
  }

  private CommandRun run(EmbeddedCluster cluster, byte[] input, String... args) {
    return CommandRun.of(environment(cluster), input, args);
  }

  private CommandRun run(
      InputStream in, OutputStream out, boolean interactive, StandardFiles files, String... args) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(
            in,
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8),
            interactive,
            environment(source),
            files);
    return new CommandRun(Main.run(terminal, args), ByteString.EMPTY, err.toString(UTF_8));
  }

  private Map<String, String> environment(EmbeddedCluster cluster) {
    return CommandRun.environmentFor(cluster, "TMPDIR", directory.toString());
  }
}
