package io.quorate.cli;

import io.quorate.server.EmbeddedCluster;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;

/**
 * Runs the everyday client commands once. The build records which classes that loads, and {@code
 * bin/quorate} has the user's JVM make a class-data archive of them.
 */
final class ClassListTraining {
  private static final List<String> COMMANDS =
      List.of(
          "put k v",
          "get k",
          "get --json k",
          "cas new 0 v",
          "list",
          "delete k",
          "add n 1",
          "status",
          "--help");

  private ClassListTraining() {}

  public static void main(String[] args) {
    System.setProperty("org.slf4j.simpleLogger.log.io.quorate", "warn");
    Main.routeLogs();
    try (EmbeddedCluster cluster = EmbeddedCluster.start(1)) {
      Terminal terminal =
          new Terminal(
              InputStream.nullInputStream(),
              new PrintStream(OutputStream.nullOutputStream()),
              System.err,
              false,
              Map.of("QUORATE_ENDPOINTS", cluster.endpoints(), "QUORATE_TIMEOUT", "30s"),
              StandardFiles.NONE);
      COMMANDS.forEach(command -> Main.run(terminal, command.split(" ")));
    }
  }
}
