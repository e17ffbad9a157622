package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Quorate;
import io.quorate.server.EmbeddedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.Model.CommandSpec;

/** Each word of a command line is either taken as the user meant it, or refused. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class UsageErrorsTest {
  private static final String HINT = "then '--'";

  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);
  private final Quorate quorate = cluster.connect().withTimeout(Duration.ofMinutes(1));

  @AfterAll
  void stop() {
    quorate.close();
    cluster.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-hello",
        "-Very",
        "-hV",
        "-h",
        "-V",
        "--help",
        "--version",
        "--help=false",
        "-h=1",
        "-x",
        "--nope",
        "---",
        "--ttl",
        "--json=x",
        "-5 degrees",
        "-----BEGIN\nKEY"
      })
  void valueThatLooksLikeFlagsIsRefusedAndThenStoredAsHinted(String value) {
    String key = "key" + value;
    run("put", key, value).failedWith(2, HINT);
    run("cas", key, "0", value).failedWith(2, HINT);
    assertThat(quorate.keyValue().get(key)).isEmpty();
    run("put", "--", key, value).succeeded();
    assertThat(stored(key)).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-5",
        "-1.5e3",
        "-",
        "@pom.xml",
        "$$",
        "${user.home}",
        "%s%n%",
        "\"a\"",
        "true",
        "list",
        "_NULL_"
      })
  void otherTextIsStoredAsItIs(String text) {
    run("put", text, text).succeeded();
    assertThat(stored(text)).isEqualTo(text);
    assertThat(run("put", "after a flag", "--json", text).succeeded()).startsWith("{");
    assertThat(stored("after a flag")).isEqualTo(text);
  }

  @Test
  void flagsMayFollowArguments() {
    assertThat(run("put", "k", "v", "--json", "--ttl", "1h").succeeded())
        .startsWith("{\"key\":\"k\"");
    assertThat(run("add", "n", "-5", "--json").succeeded()).contains("-5");
    run("put", "k", "--", "--").succeeded();
    assertThat(run("get", "k").succeeded()).isEqualTo("--");
  }

  @ParameterizedTest
  @MethodSource("io.quorate.cli.HelpTest#commands")
  void noCommandTakesHelpBesideAnArgumentForSuccess(CommandSpec command) {
    String name = command.qualifiedName().substring("quorate".length());
    for (String words : List.of(" 1 -h", " --help 1", " 1 -V", " --version 1", " -hello", " -Vx")) {
      CommandRun run = run((name + words).strip().split(" "));
      run.failedWith(2, "--help'");
      assertThat(run.bytes()).as(words).isEmpty();
    }
  }

  @Test
  void helpIsGivenBesideFlagsButNotBeforeAWholeCommand() {
    assertThat(run("put", "--timeout", "1s", "-h").succeeded()).startsWith("Usage: quorate put");
    assertThat(run("--help", "put").succeeded()).startsWith("Usage: quorate");
    run("-V", "put", "k", "v").failedWith(2, "nothing was done");
    run("member", "-h", "remove", "n1").failedWith(2, "nothing was done");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a$$b", "${user.home}", "${absent}", "${absent:-x}", "${", "%s%n%"})
  void variablesAndMessagesKeepTheirText(String text, @TempDir Path directory) throws IOException {
    Path token = Files.writeString(directory.resolve(text), "t".repeat(32));
    Map<String, String> environment =
        CommandRun.environmentFor(cluster, "QUORATE_TOKEN_FILE", token.toString());
    CommandRun.of(environment, new byte[0], "put", "k", "v").succeeded();
    CommandRun.of(
            Map.of("QUORATE_ENDPOINTS", cluster.endpoints(), "QUORATE_TIMEOUT", text),
            new byte[0],
            "member",
            "list")
        .failedWith(2, '"' + text + '"');
    run("get", "k", text).failedWith(2, text);
    run("add", "n", text).failedWith(2, text);
    run("get", "absent " + text).failedWith(1, text);
    run("restore", text).failedWith(2, text);
  }

  @Test
  void variableIsNeverSilentlyDropped() {
    Map<String, String> environment =
        Map.of("QUORATE_ENDPOINTS", cluster.endpoints(), "QUORATE_TLS_CA", "_NULL_");
    CommandRun.of(environment, new byte[0], "list").failedWith(2, "QUORATE_TLS_CA");
  }

  private String stored(String key) {
    return new String(quorate.keyValue().get(key).orElseThrow().value(), UTF_8);
  }

  private CommandRun run(String... args) {
    return CommandRun.of(CommandRun.environmentFor(cluster), new byte[0], args);
  }
}
