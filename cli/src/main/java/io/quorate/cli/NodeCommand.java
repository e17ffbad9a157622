package io.quorate.cli;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.internal.grpc.NamedThreadFactory;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.server.internal.node.ApiOptions;
import io.quorate.server.internal.node.BackgroundTasks;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.security.Security;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs one node until it fails or a signal stops it. */
@Command(
    name = "node",
    description = {
      "Run one node.",
      "Every flag can also be a variable: --data is QUORATE_DATA, and so on."
    },
    footer = {
      "%nExample:",
      "  quorate node --id n1 --data data/n1 \\",
      "    --cluster n1=127.0.0.1:7401,n2=127.0.0.1:7402,n3=127.0.0.1:7403"
    })
final class NodeCommand extends Subcommand {
  @Option(names = "--id", required = true, paramLabel = "ID", description = "This node's id.")
  String id;

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "Its data directory, which is made if absent.")
  Path data;

  @Option(
      names = "--cluster",
      required = true,
      paramLabel = "ID=HOST:PORT,...",
      description = "All members, this one too. For a new cluster, the same on every node.")
  String cluster;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Default: loopback, at this node's port in --cluster.")
  @Nullable String listen;

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "Where to serve /metrics, /livez and /readyz. Default: nowhere.")
  @Nullable String http;

  @Option(
      names = "--api",
      paramLabel = "HOST:PORT",
      description = "Where to serve keys and calls over HTTP, for curl. Default: nowhere.")
  @Nullable String api;

  @Option(
      names = "--api-hosts",
      split = ",",
      paramLabel = "NAME",
      description = "More host names that --api answers to, besides those in --cluster.")
  List<String> apiHosts = new ArrayList<>();

  @Mixin NodeSecurityFlags security = new NodeSecurityFlags();

  @Option(
      names = "--insecure",
      fallbackValue = "true",
      description = "Listen beyond loopback even without TLS and authentication.")
  boolean insecure;

  /** For nodes that are children of a process which may be killed. */
  @Option(names = "--exit-with-stdin", hidden = true)
  boolean exitWithStdin;

  /** For tests. Under the default, a slow call on a deleted object can end as unknown. */
  @Option(names = "--forget-after", hidden = true)
  Duration grace = BackgroundTasks.DEFAULT_GRACE;

  @Override
  public Integer call() {
    checkArgument(!data.toString().isEmpty(), "--data is empty");
    checkArgument(api != null || apiHosts.isEmpty(), "--api-hosts is of no use without --api");
    cacheNamesBriefly();
    NodeOptions options =
        NodeOptions.of(id, data, MemberList.parse(cluster))
            .withSecurity(security.options(insecure))
            .withGrace(grace);
    if (listen != null) {
      options = options.withListen(Address.parse(listen));
    }
    if (http != null) {
      options = options.withHttp(Address.parse(http));
    }
    if (api != null) {
      options = options.withApi(new ApiOptions(Address.parse(api), apiHosts));
    }
    Node node = Node.start(options);
    if (exitWithStdin) {
      new NamedThreadFactory("quorate-stdin").newThread(() -> closeAtEndOfInput(node)).start();
    }
    return ShutdownSignal.serveUntil(node.ended(), node::close);
  }

  /**
   * Makes the JVM cache name look-ups for only a second. By default it would miss a peer's new
   * address for 30 s, and a new peer's name for 10 s. This must run before the first look-up.
   */
  private static void cacheNamesBriefly() {
    Security.setProperty("networkaddress.cache.ttl", "1");
    Security.setProperty("networkaddress.cache.negative.ttl", "1");
  }

  private void closeAtEndOfInput(Node node) {
    try (node) {
      terminal().in().transferTo(OutputStream.nullOutputStream());
    } catch (IOException ignored) {
      // A broken input has ended too.
    }
  }
}
