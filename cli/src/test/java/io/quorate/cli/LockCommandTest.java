package io.quorate.cli;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ChildProcess;
import io.quorate.client.Lease;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.server.EmbeddedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class LockCommandTest {
  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);
  private final Quorate quorate = cluster.connect().withTimeout(Duration.ofMinutes(1));

  @AfterAll
  void stop() {
    quorate.close();
    cluster.close();
  }

  @Test
  void commandGetsItsWordsAndTheTokenAndGivesItsStatus(@TempDir Path directory) throws IOException {
    Path out = directory.resolve("out");
    String script = "printf '%s\\n' \"$QUORATE_FENCING_TOKEN\" \"$@\" > \"$0\"; exit 42";
    CommandRun run =
        lock("a", "--", "sh", "-c", script, out.toString(), "--wait", "two words", "--", "");
    assertThat(run.status()).as(run.err()).isEqualTo(42);
    List<String> lines = Files.readAllLines(out);
    assertThat(lines.subList(1, lines.size())).containsExactly("--wait", "two words", "--", "");
    try (Lease next = quorate.lock("a").tryAcquire().orElseThrow()) {
      assertThat(Long.parseLong(lines.get(0))).isBetween(1L, next.token() - 1);
    }
  }

  @Test
  void everyWordFromTheCommandsNameOnIsTheCommands(@TempDir Path directory) throws IOException {
    Path out = directory.resolve("out");
    String script = "printf '%s\\n' \"$@\" > \"$0\"";
    List<String> words =
        List.of("-h", "--json", "-V", "--lease", "x", "--", "--help", "@f", "${a}");
    for (String start : List.of("f", "f --lease 1h", "--lease 1h f", "f --lease 1h --", "-- f")) {
      List<String> all = new ArrayList<>(List.of(start.split(" ")));
      all.addAll(List.of("sh", "-c", script, out.toString()));
      all.addAll(words);
      assertThat(lock(all.toArray(String[]::new)).succeeded()).isEmpty();
      assertThat(Files.readAllLines(out)).as(start).isEqualTo(words);
      Files.delete(out);
    }
    assertThat(lock("f", "false", "-h").status()).isEqualTo(1);
    lock("f", "-h", "true").failedWith(2, "'--'");
    lock("f", "--leas", "1h", "true").failedWith(2, "--leas");
  }

  @Test
  void commandIsNotRunWithoutTheLock(@TempDir Path directory) {
    String mark = directory.resolve("ran").toString();
    Lease held = quorate.lock("b", Duration.ofHours(1)).acquire();
    lock("--wait", "0", "b", "--", "touch", mark).failedWith(1, "is held");
    lock("--wait", "50ms", "b", "--", "touch", mark).failedWith(1, "is held");
    lock("--permits", "2", "b", "--", "touch", mark).failedWith(2, "has type lock");
    held.release();
    lock("--lease", "0", "b", "--", "touch", mark).failedWith(2, "the lease must be");
    lock("--lease", "-1s", "b", "--", "touch", mark).failedWith(2, "not a duration");
    lock("b", "--", "touch", mark, "\udcff").failedWith(2, "cannot pass on");
    lock("b").failedWith(2, "COMMAND");
    assertThat(Path.of(mark)).doesNotExist();
    lock("b", "--", mark).failedWith(127, "cannot run");
    assertThat(quorate.keyValue().get("b")).isEmpty();
  }

  @Test
  void lossStopsTheCommandAndDescendantsThatIgnoreSigterm(@TempDir Path directory)
      throws IOException {
    Path pid = directory.resolve("pid");
    String stubborn = "trap '' TERM; echo $$ > \"$0\"; exec sleep 120";
    String script = "sh -c \"$1\" \"$0\" & wait";
    var run =
        CompletableFuture.supplyAsync(
            () -> lock("--lease", "3s", "c", "--", "sh", "-c", script, pid.toString(), stubborn));
    await(() -> pid.toFile().length() > 0);
    ProcessHandle grandchild =
        ProcessHandle.of(Long.parseLong(Files.readString(pid).strip())).orElseThrow();
    cluster.stopNode(0);
    try {
      run.join().failedWith(4, "was lost");
      // One that nobody has reaped yet is alive, but has no command.
      await(() -> grandchild.info().command().isEmpty());
    } finally {
      cluster.startNode(0);
    }
  }

  @Test
  void signalReachesTheCommandAndReleasesTheLock(@TempDir Path directory) {
    Path ready = directory.resolve("ready");
    String script = "trap 'exit 7' TERM; touch \"$0\"; sleep 120 & wait";
    try (ChildProcess child = start(directory, "d", "--", "sh", "-c", script, ready.toString())) {
      await(() -> Files.exists(ready));
      child.process().destroy();
      assertThat(child.process().onExit().join().exitValue()).as(child.log()).isEqualTo(7);
    }
    assertThat(quorate.keyValue().get("d")).isEmpty();
  }

  @Test
  void signalRemovesAWaiterFromTheLock(@TempDir Path directory) {
    Lease held = quorate.lock("e", Duration.ofHours(1)).acquire();
    try (ChildProcess child = start(directory, "e", "--", "true")) {
      await(() -> entriesOn("e") == 2);
      child.process().destroy();
      assertThat(child.process().onExit().join().exitValue()).as(child.log()).isEqualTo(128 + 15);
    }
    held.release();
    assertThat(quorate.keyValue().get("e")).isEmpty();
  }

  private int entriesOn(String name) {
    var context = ((QuorateClient) quorate).context();
    CompletableFuture<Outcome<SemaphoreState>> read = new CompletableFuture<>();
    context
        .loop()
        .execute(
            () ->
                context
                    .backgroundCalls()
                    .run(
                        name,
                        new SemaphoreCommand.Read("lock"),
                        SECONDS.toNanos(60),
                        read::complete));
    return ((Outcome.Success<SemaphoreState>) read.join()).result().entries().size();
  }

  private CommandRun lock(String... words) {
    return CommandRun.of(withFlags(words).toArray(String[]::new));
  }

  private ChildProcess start(Path directory, String... words) {
    List<String> command =
        ChildProcess.java(List.of("-XX:TieredStopAtLevel=1"), Main.class.getName());
    command.addAll(withFlags(words));
    command.add(command.indexOf("lock") + 1, "--lease=1h");
    return ChildProcess.start(command, directory.resolve("log"));
  }

  private List<String> withFlags(String... words) {
    return Stream.concat(
            Stream.of("lock", "--endpoints", cluster.endpoints(), "--timeout", "1m"),
            Stream.of(words))
        .toList();
  }

  private static void await(BooleanSupplier condition) {
    long end = System.nanoTime() + SECONDS.toNanos(60);
    while (!condition.getAsBoolean()) {
      assertThat(end - System.nanoTime()).as("the time left to wait").isPositive();
      LockSupport.parkNanos(10_000_000);
    }
  }
}
