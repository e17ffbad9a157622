package io.quorate.cli;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.client.internal.security.CertificateAndKey;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The TLS flags that a node and a client share. */
abstract class TlsFlags {
  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description =
          "Who signed the nodes' certificates, in PEM. Default: those that the JVM trusts.")
  @Nullable Path ca;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "The certificate to show, and any intermediate ones, in PEM.")
  @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, in PEM.")
  @Nullable Path key;

  final @Nullable CertificateAndKey identity() {
    checkArgument((certificate == null) == (key == null), "--tls-cert and --tls-key go together");
    return certificate == null || key == null ? null : new CertificateAndKey(certificate, key);
  }
}
