package io.quorate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.quorate.server.EmbeddedCluster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.HashMap;
import java.util.Map;

/** One run of the command in this JVM. */
record CommandRun(int status, ByteString bytes, String err) {
  static CommandRun of(Map<String, String> environment, byte[] input, String... args) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(
            new ByteArrayInputStream(input),
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8),
            false,
            environment,
            StandardFiles.NONE);
    int status = Main.run(terminal, args);
    return new CommandRun(status, ByteString.copyFrom(out.toByteArray()), err.toString(UTF_8));
  }

  static CommandRun of(String... args) {
    return of(Map.of(), new byte[0], args);
  }

  /** Variables that name the cluster and a generous timeout, and any further names and values. */
  static Map<String, String> environmentFor(EmbeddedCluster cluster, String... more) {
    Map<String, String> environment =
        new HashMap<>(Map.of("QUORATE_ENDPOINTS", cluster.endpoints(), "QUORATE_TIMEOUT", "1m"));
    for (int i = 0; i < more.length; i += 2) {
      environment.put(more[i], more[i + 1]);
    }
    return environment;
  }

  /** The output of a run that must have succeeded. */
  String succeeded() {
    assertThat(status).as(err).isZero();
    return bytes.toStringUtf8().strip();
  }

  void failedWith(int expected, String cause) {
    assertThat(err).contains(cause).doesNotContain("\tat ");
    assertThat(status).isEqualTo(expected);
  }
}
