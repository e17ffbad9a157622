package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.protobuf.ByteString;
import io.quorate.bench.process.ChildProcess;
import io.quorate.client.OutcomeUnknownException;
import io.quorate.server.EmbeddedCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ClientCommandsTest {
  private final EmbeddedCluster cluster = EmbeddedCluster.start(3);
  private final Map<String, String> environment = CommandRun.environmentFor(cluster);

  @AfterAll
  void stop() {
    cluster.close();
  }

  @Test
  void keyIsCreatedUpdatedAndDeleted() {
    run("get", "k").failedWith(1, "absent");
    String first = run("put", "k", "blue").succeeded();
    assertThat(run("get", "k").bytes().toStringUtf8()).isEqualTo("blue");
    run("cas", "k", "0", "red").failedWith(1, "at version " + first);
    String second = run("cas", "k", first, "green").succeeded();
    assertThat(run("get", "--json", "k").succeeded())
        .isEqualTo(
            "{\"key\":\"k\",\"found\":true,\"value\":\"green\",\"value_base64\":\"Z3JlZW4=\",\"version\":"
                + second
                + "}");
    run("delete", "--if-version", first, "k").failedWith(1, "not at version");
    assertThat(run("delete", "k").succeeded()).isEmpty();
    run("delete", "k").failedWith(1, "absent");
  }

  @Test
  void standardInputIsStoredByteForByte() {
    byte[] value = new byte[1 << 20];
    new Random(1).nextBytes(value);
    CommandRun.of(environment, value, "put", "binary").succeeded();
    CommandRun.of(environment, new byte[value.length + 1], "put", "binary")
        .failedWith(2, "too large");
    assertThat(run("get", "binary").bytes()).isEqualTo(ByteString.copyFrom(value));
    assertThat(run("get", "--json", "binary").succeeded()).doesNotContain("\"value\":");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "@pom.xml", "${sys:user.home}", "\"quoted\"", "--json", "a\nb", "%n"})
  void argumentsAreTakenLiterally(String value) {
    run("put", "--", "literal", value).succeeded();
    assertThat(run("get", "literal").bytes().toStringUtf8()).isEqualTo(value);
  }

  @Test
  void argumentsSurviveALocaleWithoutUnicode() throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                "sh",
                "-c",
                "exec \"$@\" put \"$(printf 'cl\\303\\251')\" \"$(printf '\\303\\251\\377')\"",
                "sh"));
    command.addAll(ChildProcess.java(List.of("-XX:TieredStopAtLevel=1"), Main.class.getName()));
    ProcessBuilder put = new ProcessBuilder(command).redirectErrorStream(true);
    put.environment().putAll(environment);
    put.environment().put("LC_ALL", "C");
    assumeTrue(Files.exists(Path.of("/proc/self/cmdline")), "needs Linux");
    Process process = put.start();
    assertThat(process.getInputStream()).asString(UTF_8).matches("[0-9]+\n");
    assertThat(run("get", "clé").bytes().toByteArray()).containsExactly(0xc3, 0xa9, 0xff);
  }

  @Test
  void listPrintsKeysInOrder() {
    Stream.of("dir/b", "dir/a", "other").forEach(key -> run("put", key, "v").succeeded());
    assertThat(run("list", "dir/").succeeded().lines()).containsExactly("dir/a", "dir/b");
    assertThat(run("list", "--json", "dir/a").succeeded())
        .startsWith("{\"key\":\"dir/a\",\"value\":\"v\",");
  }

  @Test
  void addTakesNegativeNumbersAndRefusesOverflow() {
    assertThat(run("add", "n", "-5").succeeded()).isEqualTo("-5");
    run("add", "n", Long.toString(Long.MIN_VALUE)).failedWith(2, "overflow");
    run("add", "n", "1.5").failedWith(2, "1.5");
    run("put", "n", "1").failedWith(2, "has type counter");
    assertThat(run("get", "n").succeeded()).isEqualTo("-5");
    assertThat(run("add", "--json", "n", "0").succeeded())
        .isEqualTo("{\"key\":\"n\",\"value\":-5}");
  }

  @Test
  void badUsageExitsWithTwo() {
    run().failedWith(2, "subcommand");
    run("get").failedWith(2, "KEY");
    run("get", "").failedWith(2, "name is empty");
    run("get", "--timeout", "soon", "k").failedWith(2, "not a duration");
    run("get", "--timeout", "0", "k").failedWith(2, "above zero");
    run("get", "--endpoints", "127.0.0.1", "k").failedWith(2, "host:port");
  }

  @Test
  void statusAndExitCodesFollowTheMajority() {
    assertThat(run("status", "--endpoints", cluster.endpoint(0)).succeeded())
        .contains("n3", "3 of 3 serving");
    cluster.stopNode(2);
    assertThat(run("status").succeeded()).containsPattern("n3 .* down \\(connection refused\\)");
    cluster.stopNode(1);
    try {
      assertThat(run("status").status()).isEqualTo(3);
      run("put", "--timeout", "200ms", "outage", "v").failedWith(3, "not applied");
    } finally {
      cluster.startNode(1);
      cluster.startNode(2);
    }
    assertThat(ExitStatus.of(new OutcomeUnknownException(""))).isEqualTo(4);
  }

  private CommandRun run(String... args) {
    return CommandRun.of(environment, new byte[0], args);
  }
}
