package io.quorate.cli;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.Endpoints;
import io.quorate.construction.internal.cell.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The base of the commands that talk to a cluster, with the flags and the output that they share.
 */
abstract class ClientCommand extends Subcommand {
  @Option(
      names = "--endpoints",
      paramLabel = "HOST:PORT,...",
      description =
          "Nodes of the cluster; one live one is enough. Also QUORATE_ENDPOINTS.%nDefault: those of 'quorate dev'.")
  String endpoints = "127.0.0.1:7401,127.0.0.1:7402,127.0.0.1:7403";

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "The deadline of each call, such as 500ms. Also QUORATE_TIMEOUT. Default: 5s.")
  Duration timeout = QuorateClient.DEFAULT_TIMEOUT;

  @Option(names = "--json", description = "Print one JSON object for each line.")
  boolean json;

  @Mixin ClientSecurityFlags security = new ClientSecurityFlags();

  private @Nullable Credentials credentials;

  /** A new client with the user's credentials, which the caller closes. */
  final QuorateClient client() {
    List<Address> addresses = Address.parseAll(endpoints);
    QuorateClient.checkTimeout(timeout);
    var runtime =
        GrpcClientRuntime.withOwnThreads(GrpcClientRuntime.defaultCacheBytes(), credentials());
    return QuorateClient.open(runtime, addresses).withTimeout(timeout);
  }

  /** Asks the nodes about themselves, which works without a majority. */
  final ClusterView clusterView() {
    QuorateClient.checkTimeout(timeout);
    try (NodeProbe nodeProbe = new NodeProbe(credentials())) {
      return ClusterView.of(nodeProbe, Address.parseAll(endpoints), timeout);
    }
  }

  /** The credentials are read only once, because a token may come through a pipe. */
  final Credentials credentials() {
    if (credentials == null) {
      credentials =
          security.credentials(terminal().environment(), Endpoints.parse(endpoints).tls());
    }
    return credentials;
  }

  /** Prints a result: the object for {@code --json}, and otherwise the plain value. */
  final int printResult(JsonLine object, Object plain) {
    terminal().out().println(json ? object : plain);
    return ExitStatus.DONE;
  }

  /** Reports an absent key or a failed compare, and keeps plain standard output empty. */
  final int printNegative(JsonLine object, String why) {
    if (json) {
      terminal().out().println(object);
    } else {
      terminal().printError(why);
    }
    return ExitStatus.NO;
  }

  /** The value given as an argument, or else all of standard input. */
  final byte[] valueFrom(@Nullable String argument) {
    if (argument != null) {
      return ExactArguments.toBytes(argument);
    }
    try {
      int limit = Limits.MAX_VALUE_BYTES;
      byte[] value = terminal().in().readNBytes(limit + 1);
      checkArgument(value.length <= limit, "the value is too large: the limit is %s bytes", limit);
      return value;
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read standard input: " + e.getMessage(), e);
    }
  }
}
