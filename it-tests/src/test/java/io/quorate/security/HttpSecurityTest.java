package io.quorate.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.handler.ssl.JdkSslContext;
import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.security.ReloadingValue;
import io.quorate.client.internal.security.Tls;
import io.quorate.client.internal.wire.Address;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.node.Ports;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The HTTP API of a node with mutual TLS and tokens. The JDK's client offers it HTTP/2 first. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HttpSecurityTest {
  private static final String TOKENS = SecuredCluster.USERS + SecuredCluster.NODE + " node\n";

  private final Address api = Ports.free();
  private CertificateAuthority authority;
  private CertificateAuthority.Issued node;
  private CertificateAuthority.Issued user;
  private Path directory;
  private Path tokens;
  private EmbeddedCluster cluster;
  private HttpClient client;

  @BeforeAll
  void startNode(@TempDir Path temporary) throws IOException {
    directory = temporary;
    authority = new CertificateAuthority(directory);
    node = authority.issue("127.0.0.1");
    user = authority.issue("user");
    tokens = authority.write(TOKENS);
    cluster =
        EmbeddedCluster.builder()
            .nodes(1)
            .tls(node.certificate(), node.key(), authority.file())
            .clientCa(authority.file())
            .tokens(tokens)
            .api(api.toString())
            .start();
    client = clientWith(user);
  }

  @AfterAll
  void stopNode() {
    cluster.close();
  }

  @Test
  void tokenReachesWhatItsRightsAllow() throws Exception {
    assertThat(put("mine/key", SecuredCluster.TENANT).statusCode()).isEqualTo(200);
    assertThat(send(to("/v1/kv/mine/key", SecuredCluster.READER)).body()).isEqualTo("value");
    refused(403, put("mine/key", SecuredCluster.READER));
    refused(403, put("theirs/key", SecuredCluster.TENANT));
    refused(403, send(to("/v1/kv/theirs/absent", SecuredCluster.TENANT)));
    refused(403, send(to("/v1/kv/mine/key", SecuredCluster.READER).DELETE()));
    refused(
        403,
        send(
            to("/quorate.v1.KeyValue/List", SecuredCluster.TENANT)
                .header("Content-Type", "application/json")
                .POST(BodyPublishers.ofString("{}"))));
    refused(401, put("mine/key", "a-token-that-is-not-listed"));
    var anonymous = send(HttpRequest.newBuilder(URI.create("https://" + api + "/v1/kv/mine/key")));
    refused(401, anonymous);
    assertThat(anonymous.headers().firstValue("WWW-Authenticate")).hasValue("Bearer");
    refused(
        403,
        send(
            to("/v1/kv/mine/key", SecuredCluster.ADMIN).header("Origin", "https://other.example")));
  }

  @Test
  void clientNeedsTlsAndACertificateOfTheAuthority() throws Exception {
    HttpRequest.Builder get = to("/v1/kv/key", SecuredCluster.ADMIN);
    var foreign = new CertificateAuthority(directory).issue("user");
    assertThatThrownBy(() -> clientWith(null).send(get.build(), BodyHandlers.discarding()))
        .isInstanceOf(IOException.class);
    assertThatThrownBy(() -> clientWith(foreign).send(get.build(), BodyHandlers.discarding()))
        .isInstanceOf(IOException.class);
    var clearText = send(get.uri(URI.create("http://" + api + "/v1/kv/key")));
    refused(400, clearText);
    assertThat(clearText.body()).contains("the node needs TLS");
  }

  @Test
  void revokingATokenEndsItsOpenStream() throws Exception {
    String token = "token-that-will-be-revoked";
    SecuredCluster.replace(tokens, TOKENS + token + " read:*");
    SecuredCluster.eventually(
        () -> assertThat(send(to("/v1/kv/idle", token)).statusCode()).isEqualTo(404));
    HttpRequest watch =
        to("/quorate.v1.KeyValue/Watch", token)
            .header("Content-Type", "application/connect+json")
            .POST(BodyPublishers.ofString("\0\0\0\0\16{\"key\":\"idle\"}"))
            .build();
    try (InputStream stream = client.send(watch, BodyHandlers.ofInputStream()).body()) {
      assertThat(nextMessage(stream)).contains("current");
      SecuredCluster.replace(tokens, TOKENS);
      assertThat(nextMessage(stream)).contains("unauthenticated", "revoked");
      assertThat(stream.read()).isEqualTo(-1);
    }
    refused(401, send(to("/v1/kv/idle", token)));
  }

  @Test
  void newConnectionsGetARenewedCertificate() throws Exception {
    CertificateAuthority.Issued renewed = authority.issue("127.0.0.1");
    String certificate = Files.readString(renewed.certificate());
    SecuredCluster.replace(node.key(), Files.readString(renewed.key()));
    SecuredCluster.replace(node.certificate(), certificate);
    HttpRequest get = to("/v1/kv/key", SecuredCluster.ADMIN).build();
    SecuredCluster.eventually(
        () -> {
          var session = clientWith(user).send(get, BodyHandlers.discarding()).sslSession();
          byte[] shown = session.orElseThrow().getPeerCertificates()[0].getEncoded();
          assertThat(CertificateAuthority.pem("CERTIFICATE", shown)).isEqualTo(certificate);
        });
  }

  private HttpClient clientWith(CertificateAuthority.@Nullable Issued issued) {
    CertificateAndKey identity =
        issued == null ? null : new CertificateAndKey(issued.certificate(), issued.key());
    var tls =
        (JdkSslContext)
            new ReloadingValue<>(files -> Tls.client(files, authority.file(), identity)).get();
    return HttpClient.newBuilder().sslContext(tls.context()).build();
  }

  private HttpRequest.Builder to(String path, String token) {
    return HttpRequest.newBuilder(URI.create("https://" + api + path))
        .header("Authorization", "Bearer " + token)
        .header("Connect-Timeout-Ms", "60000");
  }

  private HttpResponse<String> put(String key, String token) throws Exception {
    return send(to("/v1/kv/" + key, token).PUT(BodyPublishers.ofString("value")));
  }

  private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return client.send(request.build(), BodyHandlers.ofString());
  }

  private static String nextMessage(InputStream stream) throws IOException {
    DataInputStream input = new DataInputStream(stream);
    input.skipNBytes(1);
    return new String(input.readNBytes(input.readInt()), UTF_8);
  }

  private static void refused(int status, HttpResponse<String> response) {
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    assertThat(response.headers().firstValue("quorate-outcome")).hasValue("not-applied");
  }
}
