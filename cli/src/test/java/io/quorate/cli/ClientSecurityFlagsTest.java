package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.security.SecurityOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class ClientSecurityFlagsTest {
  private static final String TOKEN = "secret-of-the-user";
  private static final Map<String, String> KNOWN = Map.of("QUORATE_TOKEN", TOKEN + "\n");

  @TempDir static Path directory;
  private static EmbeddedCluster cluster;

  @BeforeAll
  static void start() throws IOException {
    String list =
        "secret-of-the-nodes node\n"
            + TOKEN
            + " write:mine/*\nsecret-of-the-admin admin:*\nsecret-of-the-writer write:*";
    cluster =
        EmbeddedCluster.builder()
            .nodes(1)
            .tokens(Files.writeString(directory.resolve("tokens"), list))
            .start();
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void tokenComesFromAFileOrElseAVariable() throws IOException {
    String file = Files.writeString(directory.resolve("token"), TOKEN).toString();
    Map<String, String> other = Map.of("QUORATE_TOKEN", "secret-that-is-unknown");
    assertThat(run(KNOWN, "add", "mine/n", "1").succeeded()).isEqualTo("1");
    assertThat(run(Map.of("QUORATE_TOKEN_FILE", file), "add", "mine/n", "1").succeeded())
        .isEqualTo("2");
    assertThat(run(other, "add", "mine/n", "1", "--token-file", file).succeeded()).isEqualTo("3");
    assertThat(run(KNOWN, "status").succeeded()).contains("1 of 1 serving");

    run(other, "get", "mine/n").failedWith(2, "token is unknown");
    run(Map.of(), "get", "mine/n").failedWith(2, "needs a bearer token");
    run(KNOWN, "put", "theirs", "x").failedWith(2, "lacks the write right");
  }

  @Test
  void backupsAndMemberChangesNeedTheAdminRight() throws IOException {
    String backup = directory.resolve("backup").toString();
    Map<String, String> admin = Map.of("QUORATE_TOKEN", "secret-of-the-admin");
    Map<String, String> writer = Map.of("QUORATE_TOKEN", "secret-of-the-writer");
    run(writer, "backup", backup).failedWith(2, "admin right");
    run(admin, "backup", backup).succeeded();
    run(writer, "restore", backup).failedWith(2, "right");

    Address address = Ports.free();
    var members = MemberList.parse("n1=" + cluster.endpoints() + ",n2=" + address);
    var security = new SecurityOptions(null, null, null, directory.resolve("tokens"), false);
    try (Node joining =
        Node.start(NodeOptions.of("n2", directory.resolve("n2"), members).withSecurity(security))) {
      run(writer, "member", "add", "n2=" + address).failedWith(2, "right");
      assertThat(run(writer, "member", "list").succeeded()).doesNotContain("n2");
      run(admin, "member", "add", "n2=" + address).succeeded();
      assertThat(run(writer, "member", "list").succeeded()).contains("n2");
      run(admin, "member", "remove", "n2").succeeded();
    }
  }

  @Test
  void mistakeIsNamedWithoutTheToken() {
    run(Map.of(), "get", "k", "--token", TOKEN).failedWith(2, "QUORATE_TOKEN");
    run(Map.of("QUORATE_TOKEN", "Bearer " + TOKEN), "get", "k").failedWith(2, "one word");
    run(Map.of(), "get", "k", "--token-file=" + directory.resolve("tokens"))
        .failedWith(2, "nothing else");
    run(Map.of("QUORATE_TLS_KEY", "key.pem"), "get", "k").failedWith(2, "go together");
  }

  @Test
  void flagAndItsVariableDoNotCancelOut() {
    ClientSecurityFlags flags = new ClientSecurityFlags();
    var variables = Map.of("QUORATE_TLS", "true", "QUORATE_INSECURE", "true");
    new CommandLine(flags)
        .setDefaultValueProvider(new EnvironmentDefaults(variables))
        .parseArgs("--tls");
    assertThat(flags.tls).isTrue();
    assertThat(flags.insecure).isTrue();
  }

  @Test
  void endpointMayBeAUrlAndHttpsTurnsTlsOn() {
    CommandRun.of(
            KNOWN,
            new byte[0],
            "put",
            "mine/url",
            "v",
            "--timeout=60s",
            "--endpoints=http://" + cluster.endpoint(0))
        .succeeded();
    CommandRun.of("get", "k", "--timeout=60s", "--endpoints=https://" + cluster.endpoint(0))
        .failedWith(2, "the node does not use TLS");
  }

  /** The wildcard address is not loopback, and yet could lead nowhere but to this test's node. */
  @Test
  void tokenIsNotSentInClearTextBeyondLoopback() {
    String endpoint = cluster.endpoints().replace("127.0.0.1", "0.0.0.0");
    CommandRun.of(KNOWN, new byte[0], "get", "mine/k", "--timeout=60s", "--endpoints", endpoint)
        .failedWith(2, "not sent beyond loopback");
  }

  private static CommandRun run(Map<String, String> environment, String... args) {
    var where = Stream.of("--timeout=60s", "--endpoints", cluster.endpoints());
    CommandRun run =
        CommandRun.of(
            environment, new byte[0], Stream.concat(Stream.of(args), where).toArray(String[]::new));
    assertThat(run.err()).doesNotContain("secret");
    return run;
  }
}
