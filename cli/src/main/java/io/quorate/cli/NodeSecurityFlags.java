package io.quorate.cli;

import io.quorate.server.internal.security.SecurityOptions;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that secure a node. Their files are reloaded when they change. */
final class NodeSecurityFlags extends TlsFlags {
  @Option(
      names = "--tls-client-ca",
      paramLabel = "FILE",
      description =
          "Demand of each client and peer a certificate that one of these signed, in PEM.")
  @Nullable Path clientCa;

  @Option(
      names = "--tokens",
      paramLabel = "FILE",
      description =
          "Demand a token from this list, of lines such as 'TOKEN write:jobs/* read:*' and one 'TOKEN node'.")
  @Nullable Path tokens;

  SecurityOptions options(boolean insecure) {
    return new SecurityOptions(identity(), ca, clientCa, tokens, insecure);
  }
}
