package io.quorate.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.security.SecurityOptions;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The metric that tells when a node's certificate expires. */
class ExpiryMeterTest {
  private final Address http = Ports.free();

  @Test
  void expiryIsThatOfTheCertificateInUse(@TempDir Path directory) throws IOException {
    CertificateAuthority authority = new CertificateAuthority(directory);
    Instant first = Instant.now().plus(Duration.ofHours(1));
    Instant second = first.plus(Duration.ofHours(1));
    var keys = CertificateAuthority.newKeys("EC");
    CertificateAuthority.Issued issued = authority.issue("127.0.0.1", keys, first);
    SecurityOptions security =
        new SecurityOptions(
            new CertificateAndKey(issued.certificate(), issued.key()),
            authority.file(),
            null,
            null,
            false);
    NodeOptions options =
        NodeOptions.of("a", directory.resolve("a"), MemberList.parse("a=" + Ports.free()));
    try (Node node = Node.start(options.withSecurity(security).withHttp(http))) {
      assertThat(expiry()).isEqualTo((double) first.getEpochSecond());
      Path renewed = authority.issue("127.0.0.1", keys, second).certificate();
      SecuredCluster.replace(issued.certificate(), Files.readString(renewed));
      SecuredCluster.eventually(
          () -> assertThat(expiry()).isEqualTo((double) second.getEpochSecond()));
    }
  }

  private double expiry() throws IOException {
    var url = URI.create("http://" + http + "/metrics").toURL();
    try (InputStream in = url.openConnection(Proxy.NO_PROXY).getInputStream()) {
      String text = new String(in.readAllBytes(), UTF_8);
      return Double.parseDouble(
          text.replaceFirst("(?s).*\nquorate_tls_expiry_timestamp_seconds (\\S+).*", "$1"));
    }
  }
}
