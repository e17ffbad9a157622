package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.server.EmbeddedCluster;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class TxnCommandTest {
  private final EmbeddedCluster cluster = EmbeddedCluster.start(1);

  @AfterAll
  void stop() {
    cluster.close();
  }

  @Test
  void exitsWithOneIfAComparisonFails(@TempDir Path directory) throws IOException {
    String request =
        """
        {"compare": [{"name": "é", "absent": true}],
         "success": [{"put": {"key": "é", "value": "b25l"}}, {"counterAdd": {"name": "n", "delta": 2}}],
         "failure": [{"get": {"key": "é"}}]}
        """;
    Path saved =
        Files.write(
            directory.resolve("request.json"),
            request.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_16));

    assertThat(run(request, "txn").succeeded()).startsWith("{\"succeeded\":true,");
    CommandRun again = run("", "txn", saved.toString());

    assertThat(again.status()).isEqualTo(1);
    assertThat(again.bytes().toStringUtf8()).contains("\"succeeded\":false", "\"value\":\"b25l\"");
    assertThat(run("", "get", "n").succeeded()).isEqualTo("2");
  }

  @Test
  void badRequestIsNamedAndChangesNothing() {
    String put = "{\"success\": [{\"put\": {\"key\": \"k\"}}]";

    run(put + ", \"compares\": []}", "txn").failedWith(2, "compares");
    run(put, "txn").failedWith(2, "malformed TxnRequest");
    run("", "txn").failedWith(2, "malformed TxnRequest");
    run(put + ", \"failure\": [{}]}", "txn").failedWith(2, "is empty");
    run("", "txn", "no-such-file").failedWith(2, "cannot read no-such-file");
    assertThat(run("", "get", "k").status()).isEqualTo(1);
  }

  private CommandRun run(String input, String... args) {
    return CommandRun.of(CommandRun.environmentFor(cluster), input.getBytes(UTF_8), args);
  }
}
