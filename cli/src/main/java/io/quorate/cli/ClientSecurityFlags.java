package io.quorate.cli;

import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.security.Credentials;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags with which a command proves who it is. */
final class ClientSecurityFlags extends TlsFlags {
  // Without a fallback, picocli would give a flag the opposite of its variable's value.
  @Option(
      names = "--tls",
      fallbackValue = "true",
      description = "Use TLS, as every other --tls flag implies. Also QUORATE_TLS=true.")
  boolean tls;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description =
          "Holds the bearer token. Also QUORATE_TOKEN_FILE, or the token in QUORATE_TOKEN.")
  @Nullable Path tokenFile;

  @Option(
      names = "--insecure",
      fallbackValue = "true",
      description = "Send the token beyond loopback even without TLS. Also QUORATE_INSECURE=true.")
  boolean insecure;

  /**
   * This flag is always refused. It is declared because the parser's own error for an unknown flag
   * would repeat the token.
   */
  @Option(names = "--token", hidden = true)
  @Nullable String token;

  Credentials credentials(Map<String, String> environment, boolean endpointsAskForTls) {
    if (token != null) {
      throw new IllegalArgumentException(
          "other users can see a command line: give the token in --token-file or QUORATE_TOKEN");
    }
    Credentials credentials = Credentials.NONE.withInsecure(insecure);
    CertificateAndKey identity = identity();
    if (tls || endpointsAskForTls || ca != null || identity != null) {
      credentials = credentials.withTls(ca, identity);
    }
    if (tokenFile != null) {
      return credentials.withTokenFile(tokenFile);
    }
    String variable = environment.getOrDefault("QUORATE_TOKEN", "");
    try {
      return variable.isEmpty() ? credentials : credentials.withToken(variable);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("QUORATE_TOKEN: " + e.getMessage(), e);
    }
  }
}
