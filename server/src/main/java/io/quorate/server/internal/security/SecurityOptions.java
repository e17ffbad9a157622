package io.quorate.server.internal.security;

import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.wire.Address;
import java.net.InetAddress;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The files that secure a node.
 *
 * @param identity what it shows to clients, and to its peers as their client
 * @param ca who signed the nodes' certificates, if the JVM does not know them
 * @param clientCa who signs the certificates that clients must show
 * @param insecure whether it may do without all this beyond loopback
 */
public record SecurityOptions(
    @Nullable CertificateAndKey identity,
    @Nullable Path ca,
    @Nullable Path clientCa,
    @Nullable Path tokens,
    boolean insecure) {
  public static final SecurityOptions NONE = new SecurityOptions(null, null, null, null, false);

  public SecurityOptions {
    if (identity == null && (ca != null || clientCa != null)) {
      throw new IllegalArgumentException(
          "a CA is of no use to a node without TLS: give --tls-cert and --tls-key too");
    }
  }

  /** Whether the node proves who it is, and makes its clients do the same. */
  public boolean hasTlsAndAuthentication() {
    return identity != null && authenticates();
  }

  private boolean authenticates() {
    return tokens != null || clientCa != null;
  }

  /** Throws unless a node with these options may listen there. */
  public void checkListening(Address address, InetAddress host) {
    if (host.isLoopbackAddress() || insecure || hasTlsAndAuthentication()) {
      return;
    }
    boolean authenticates = authenticates();
    String tls = identity != null ? "" : "TLS (--tls-cert and --tls-key)";
    String authentication = authenticates ? "" : "authentication (--tokens or --tls-client-ca)";
    throw new IllegalArgumentException(
        "refusing to listen on %s, beyond loopback, without %s%s%s. If you trust all who can reach it, give --insecure."
            .formatted(
                address, tls, identity == null && !authenticates ? " and " : "", authentication));
  }
}
