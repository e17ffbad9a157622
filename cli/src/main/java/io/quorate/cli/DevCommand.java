package io.quorate.cli;

import io.quorate.server.EmbeddedCluster;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs an embedded cluster until a signal stops it. */
@Command(
    name = "dev",
    description = "Run a whole cluster in this process, on loopback, until Ctrl-C.",
    footer = {
      "%nExamples:",
      "  quorate dev",
      "  quorate dev --api 127.0.0.1:8401",
      "  quorate dev --nodes 5 --data my-cluster"
    })
final class DevCommand extends Subcommand {
  @Option(names = "--nodes", paramLabel = "N", description = "Default: 3.")
  int nodes = 3;

  @Option(names = "--port", paramLabel = "PORT", description = "The first node's. Default: 7401.")
  int port = 7401;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Where to keep the data. Default: it is deleted at the end.")
  @Nullable Path data;

  @Option(
      names = "--tokens",
      paramLabel = "FILE",
      description = "Demand a token from this list, as 'quorate node' does.")
  @Nullable Path tokens;

  @Option(
      names = "--api",
      paramLabel = "HOST:PORT",
      description = "Where to serve keys and calls over HTTP, for curl. Default: nowhere.")
  @Nullable String api;

  @Override
  public Integer call() {
    EmbeddedCluster.Builder builder = EmbeddedCluster.builder().nodes(nodes).firstPort(port);
    if (data != null) {
      builder.data(data);
    }
    if (tokens != null) {
      builder.tokens(tokens);
    }
    if (api != null) {
      builder.api(api);
    }
    EmbeddedCluster cluster = builder.start();
    PrintStream out = terminal().out();
    out.println("Ready on " + cluster.endpoints());
    if (api != null) {
      out.println("The HTTP API is at http://" + api);
    }
    out.println(data == null ? "Ctrl-C stops it, and deletes its data." : "Ctrl-C stops it.");
    return ShutdownSignal.serveUntil(new CompletableFuture<>(), cluster::close);
  }
}
