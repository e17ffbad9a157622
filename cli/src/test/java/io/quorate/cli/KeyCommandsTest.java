package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.server.EmbeddedCluster;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/** Guards, expiry and watches on the command line. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(120)
class KeyCommandsTest {
  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);
  private final Map<String, String> environment =
      CommandRun.environmentFor(cluster, "QUORATE_FENCING_TOKEN", "1");

  @AfterAll
  void stop() {
    cluster.close();
  }

  @Test
  void onlyTheFlagGuardsAWrite() {
    run("put", "--fencing-token", "8", "fenced", "v").succeeded();
    run("put", "--fencing-token", "7", "fenced", "v").failedWith(1, "has seen fencing token 8");
    run("cas", "--fencing-token", "7", "fenced", "0", "v").failedWith(1, "fencing token 8");
    run("renew", "--fencing-token", "7", "--ttl", "1s", "fenced").failedWith(1, "fencing token 8");
    run("delete", "--fencing-token", "7", "fenced").failedWith(1, "fencing token 8");
    run("put", "--fencing-token", "0", "fenced", "v").failedWith(2, "above zero");
    run("put", "--fencing-token", "", "fenced", "v").failedWith(2, "--fencing-token");
    run("delete", "fenced").succeeded();
  }

  @Test
  void keyExpiresAndCanBeRenewed() {
    run("put", "--ttl", "7d", "week", "v").succeeded();
    run("cas", "--ttl", "1h", "hour", "0", "v").succeeded();
    assertThat(run("get", "--json", "week").succeeded())
        .containsPattern("\"expires_at\":\"20[-0-9]+T[:.0-9]+Z\"");
    assertThat(run("list", "--json", "hour").succeeded()).contains("expires_at");
    assertThat(run("renew", "--ttl", "1ms", "week").succeeded()).containsOnlyDigits();
    while (run("get", "week").status() == 0) {}
    run("renew", "--ttl", "1h", "week").failedWith(1, "absent");
  }

  @Test
  void unusableDurationsAreNamed() {
    run("put", "--ttl", "0", "never", "v").failedWith(2, "from 1 ms to 3,650 days");
    run("put", "--ttl", "999999d", "never", "v").failedWith(2, "from 1 ms to 3,650 days");
    run("put", "--ttl", "-5s", "never", "v").failedWith(2, "not a duration");
    run("renew", "never").failedWith(2, "--ttl");
    run("get", "never").failedWith(1, "absent");
  }

  @Test
  void watchPrintsOneLineForEachEventUntilItsOutputIsClosed() throws Exception {
    run("put", "app/a", "1").succeeded();
    RunningWatch watch = watch("app/");
    assertThat(watch.lines.readLine()).isEqualTo("put\tapp/a\t1");
    assertThat(watch.lines.readLine()).isEqualTo("current");
    run("put", "app/b\tc", "x\\\ndeleted\tapp/a").succeeded();
    assertThat(watch.lines.readLine())
        .isEqualTo("put\tapp/b\\u0009c\tx\\\\\\u000adeleted\\u0009app/a");
    run("delete", "app/a").succeeded();
    assertThat(watch.lines.readLine()).isEqualTo("deleted\tapp/a");
    watch.endByWriting("app/a");
  }

  @Test
  void watchOfOneKeyPrintsJson() throws Exception {
    RunningWatch watch = watch("--exact", "--json", "one");
    assertThat(watch.lines.readLine()).isEqualTo("{\"event\":\"current\"}");
    run("put", "one more", "v").succeeded();
    String version = run("put", "one", "v").succeeded();
    assertThat(watch.lines.readLine())
        .isEqualTo(
            "{\"event\":\"put\",\"key\":\"one\",\"value\":\"v\",\"value_base64\":\"dg==\",\"version\":"
                + version
                + "}");
    run("delete", "one").succeeded();
    assertThat(watch.lines.readLine()).isEqualTo("{\"event\":\"deleted\",\"key\":\"one\"}");
    watch.endByWriting("one");
  }

  @Test
  void watchThatCannotBeginSaysWhy() {
    run("add", "hits", "1").succeeded();
    run("watch", "--exact", "hits").failedWith(2, "has type counter");
    run("watch", "--exact").failedWith(2, "empty");
    cluster.stopNode(0);
    try {
      run("watch", "--timeout", "100ms").failedWith(3, "no majority");
    } finally {
      cluster.startNode(0);
    }
  }

  private CommandRun run(String... args) {
    return CommandRun.of(environment, new byte[0], args);
  }

  private RunningWatch watch(String... args) throws IOException {
    return new RunningWatch(
        Pipe.open(), Stream.concat(Stream.of("watch"), Stream.of(args)).toArray(String[]::new));
  }

  private final class RunningWatch {
    final BufferedReader lines;
    private final CompletableFuture<Integer> status;

    RunningWatch(Pipe pipe, String[] args) {
      PrintStream out = new PrintStream(Channels.newOutputStream(pipe.sink()), true, UTF_8);
      PrintStream err = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
      Terminal terminal =
          new Terminal(
              InputStream.nullInputStream(), out, err, false, environment, StandardFiles.NONE);
      lines = new BufferedReader(Channels.newReader(pipe.source(), UTF_8));
      status =
          CompletableFuture.supplyAsync(
              () -> Main.run(terminal, args), task -> new Thread(task).start());
    }

    void endByWriting(String key) throws Exception {
      lines.close();
      run("put", key, "unheard").succeeded();
      assertThat(status.get()).isEqualTo(ExitStatus.FAULT);
    }
  }
}
