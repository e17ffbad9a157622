package io.quorate.security;

import static io.quorate.security.SecuredCluster.TIMEOUT;
import static io.quorate.security.SecuredCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Server;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.NettyServerBuilder;
import io.quorate.client.PermissionDeniedException;
import io.quorate.client.Quorate;
import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.security.CertificateAuthority.Issued;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.security.SecurityOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** TLS between clients and embedded nodes: handshakes, their errors, and renewed certificates. */
class TlsTest {
  @TempDir Path directory;
  private CertificateAuthority authority;
  private Issued node;

  @BeforeEach
  void issue() throws IOException {
    authority = new CertificateAuthority(directory);
    node = new CertificateAuthority(authority).issue("127.0.0.1");
  }

  @Test
  void mutualTlsAdmitsOnlyCertificatesOfItsAuthority() throws IOException {
    try (EmbeddedCluster cluster = withTls().nodes(3).clientCa(authority.file()).start();
        Quorate own = cluster.connect()) {
      assertThat(own.withTimeout(TIMEOUT).counter("n").add(1)).isEqualTo(1);
      Issued known = authority.issue("client");
      assertThat(count(client(cluster).clientCertificate(known.certificate(), known.key())))
          .isEqualTo(1);

      Issued other = new CertificateAuthority(directory).issue("client");
      fails(
          client(cluster).clientCertificate(other.certificate(), other.key()),
          "client certificate");
      fails(client(cluster), "client certificate");
    }
  }

  @Test
  void failedHandshakeNamesItsCause() throws IOException {
    try (EmbeddedCluster cluster = withTls().start()) {
      fails(Quorate.builder(cluster.endpoints()), "the node needs TLS");
      fails(Quorate.builder(cluster.endpoints()).tls(), "certificate is not trusted");
      fails(
          client(cluster).tls(new CertificateAuthority(directory).file()),
          "certificate is not trusted");
      String byName = cluster.endpoints().replace("127.0.0.1", "localhost");
      fails(Quorate.builder(byName).tls(authority.file()), "certificate is for another host");
    }
    try (EmbeddedCluster clearText = EmbeddedCluster.start(1)) {
      fails(client(clearText), "the node does not use TLS");
    }
  }

  @ParameterizedTest
  @CsvSource({"shop_quorate_1, shop_quorate_1", "n_1.quorate.test, *.quorate.test"})
  void hostWithAnUnderscoreIsCheckedLikeAnyOther(String host, String certified) throws IOException {
    Issued issued = authority.issue(certified);
    int port = Ports.free().port();
    var security =
        new SecurityOptions(
            new CertificateAndKey(issued.certificate(), issued.key()),
            authority.file(),
            null,
            null,
            false);
    var options =
        NodeOptions.of("n1", directory.resolve("n1"), MemberList.parse("n1=" + host + ":" + port));
    try (Node running = Node.start(options.withSecurity(security))) {
      assertThat(count(Quorate.builder(host + ":" + port).tls(authority.file()))).isZero();
      fails(
          Quorate.builder("other_1:" + port).tls(authority.file()),
          "certificate is for another host");
      fails(Quorate.builder("https://" + host + ":" + port), "certificate is not trusted");
    }
  }

  /**
   * A node refuses to start with an expired certificate, so a bare gRPC server stands in for a node
   * whose certificate expired while it ran.
   */
  @Test
  void expiredCertificateIsNamed() throws IOException {
    Issued old =
        authority.issue(
            "127.0.0.1", CertificateAuthority.newKeys("EC"), Instant.now().minusSeconds(60));
    Address address = Ports.free();
    var tls = TlsServerCredentials.create(old.certificate().toFile(), old.key().toFile());
    Server server = NettyServerBuilder.forAddress(Ports.check(address), tls).build().start();
    try {
      fails(Quorate.builder(address.toString()).tls(authority.file()), "certificate has expired");
    } finally {
      server.shutdownNow();
    }
  }

  @Test
  void nodeAndClientFollowASwappedLink() throws IOException {
    Path live = mount(authority, node);
    Path ca = live.resolve("ca.crt");
    try (EmbeddedCluster cluster =
            withTls()
                .tls(live.resolve("tls.crt"), live.resolve("tls.key"), ca)
                .clientCa(ca)
                .start();
        Quorate before =
            client(cluster)
                .tls(ca)
                .clientCertificate(live.resolve("tls.crt"), live.resolve("tls.key"))
                .timeout(TIMEOUT)
                .connect()) {
      before.counter("n").add(1);

      CertificateAuthority next = new CertificateAuthority(directory);
      Issued renewed = next.issue("127.0.0.1");
      mount(next, renewed);
      var trusting = client(cluster).tls(next.file());
      trusting.clientCertificate(renewed.certificate(), renewed.key());
      eventually(() -> assertThat(count(trusting)).isEqualTo(1));
      fails(trusting.clientCertificate(node.certificate(), node.key()), "client certificate");
      assertThat(before.counter("n").add(1)).as("on the old connection").isEqualTo(2);

      cluster.stopNode(0);
      cluster.startNode(0);
      assertThat(before.counter("n").get()).as("on a new connection").isEqualTo(2);
    }
  }

  /** Lays out files as Kubernetes does those of a secret. */
  private Path mount(CertificateAuthority issuer, Issued issued) throws IOException {
    Path version = Files.createTempDirectory(directory, "version");
    Files.copy(issuer.file(), version.resolve("ca.crt"));
    Files.copy(issued.certificate(), version.resolve("tls.crt"));
    Files.copy(issued.key(), version.resolve("tls.key"));
    Path link = Files.createSymbolicLink(directory.resolve("next"), version);
    return Files.move(link, directory.resolve("data"), StandardCopyOption.ATOMIC_MOVE);
  }

  private EmbeddedCluster.Builder withTls() {
    return EmbeddedCluster.builder().nodes(1).tls(node.certificate(), node.key(), authority.file());
  }

  private Quorate.Builder client(EmbeddedCluster cluster) {
    return Quorate.builder(cluster.endpoints()).tls(authority.file());
  }

  private static long count(Quorate.Builder client) {
    try (Quorate quorate = client.timeout(TIMEOUT).connect()) {
      return quorate.counter("n").get();
    }
  }

  private static void fails(Quorate.Builder client, String cause) {
    assertThatThrownBy(() -> count(client))
        .isInstanceOf(PermissionDeniedException.class)
        .hasMessageContaining(cause);
  }
}
