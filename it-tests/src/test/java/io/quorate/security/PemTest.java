package io.quorate.security;

import static io.quorate.security.CertificateAuthority.newKeys;
import static io.quorate.security.CertificateAuthority.pem;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.netty.handler.ssl.SslContext;
import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.security.ReloadingValue;
import io.quorate.client.internal.security.Tls;
import io.quorate.security.CertificateAuthority.Issued;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Reading certificates and keys. Loading a key checks that it belongs to its certificate, which
 * shows that both were parsed correctly.
 */
class PemTest {
  @TempDir Path directory;
  private CertificateAuthority authority;

  @BeforeEach
  void makeAuthority() throws IOException {
    authority = new CertificateAuthority(directory);
  }

  /** The offset is where the key lies within PKCS #8, as the JDK writes that. */
  @ParameterizedTest
  @CsvSource({"RSA, RSA PRIVATE KEY, 26", "EC, EC PRIVATE KEY, 28", "Ed25519, PRIVATE KEY, 0"})
  void everyEncodingOfAKeyLoads(String algorithm, String label, int offset) throws IOException {
    KeyPair keys = newKeys(algorithm);
    Issued issued = authority.issue("node", keys, Instant.now().plusSeconds(3600));
    byte[] pkcs8 = keys.getPrivate().getEncoded();
    String bare = pem(label, Arrays.copyOfRange(pkcs8, offset, pkcs8.length));

    loads(issued.certificate(), issued.key());
    loads(issued.certificate(), authority.write(pem("EC PARAMETERS", new byte[10]) + bare));
    refused(issued.certificate(), authority.issue("other").key(), "certificate");
  }

  @Test
  void filesMayBeJoinedAndSavedByAnyEditor() throws IOException {
    Issued issued = new CertificateAuthority(authority).issue("node");
    String both =
        Files.readString(issued.key())
            + "Bag Attributes\n"
            + Files.readString(issued.certificate());
    Path file = authority.write("\uFEFF" + both.replace("\n", " \r\n").strip());
    loads(file, file);
    loads(Files.writeString(file, both, UTF_16), file);
  }

  @Test
  void badFileIsNamedWithItsFault() throws IOException {
    Issued good = authority.issue("node");
    String certificate = Files.readString(good.certificate());
    refused(directory.resolve("absent"), good.key(), "absent\": there is no such file");
    refused(directory, good.key(), "cannot read it");
    refused(good.key(), good.key(), "BEGIN CERTIFICATE");
    refused(good.certificate(), good.certificate(), "BEGIN PRIVATE KEY");
    refused(authority.write(certificate.substring(0, 200)), good.key(), "cut short");
    refused(authority.write(certificate.replaceFirst("MII", "!")), good.key(), "is damaged");
    refused(authority.write(certificate + certificate), good.key(), "not the issuer");
    refused(
        good.certificate(),
        authority.write(pem("ENCRYPTED PRIVATE KEY", new byte[9])),
        "passphrase");
    Issued old = authority.issue("node", newKeys("EC"), Instant.now().minusSeconds(60));
    refused(old.certificate(), old.key(), "expired at");
  }

  @Test
  void rsaKeyWithOneWrongBitIsRefused() throws IOException {
    KeyPair keys = newKeys("RSA");
    Issued issued = authority.issue("node", keys, Instant.now().plusSeconds(3600));
    byte[] damaged = keys.getPrivate().getEncoded();
    damaged[damaged.length - 20] ^= 1;
    refused(issued.certificate(), authority.write(pem("PRIVATE KEY", damaged)), "key is damaged");
  }

  @Test
  void deepNestingIsRefused() throws IOException {
    Issued good = authority.issue("node");
    // Each 3080 opens a sequence of indefinite length, and each 0000 closes one.
    byte[] deep = HexFormat.of().parseHex("3080".repeat(30_000));
    refused(authority.write(pem("CERTIFICATE", deep)), good.key(), "is damaged");
    // Without a limit on its size, this takes the JDK many minutes.
    byte[] large = HexFormat.of().parseHex("3080".repeat(700_000) + "0000".repeat(700_000));
    refused(good.certificate(), authority.write(pem("PRIVATE KEY", large)), "is damaged");
  }

  @Test
  void halfOfAReplacementKeepsTheOldPair() throws IOException {
    Issued live = authority.issue("node");
    Issued next = authority.issue("node");
    var context = load(live.certificate(), live.key());
    var first = context.get();

    SecuredCluster.replace(live.certificate(), Files.readString(next.certificate()));
    assertThat(context.refresh()).isFalse();
    Files.delete(live.key());
    assertThat(context.refresh()).isFalse();
    assertThat(context.get()).isSameAs(first);

    Files.copy(next.key(), live.key());
    assertThat(context.refresh()).isTrue();
    assertThat(context.get()).isNotSameAs(first);
    assertThat(context.refresh()).isFalse();
  }

  private static ReloadingValue<SslContext> load(Path certificate, Path key) {
    return new ReloadingValue<>(
        files -> Tls.server(files, new CertificateAndKey(certificate, key), null));
  }

  private static void loads(Path certificate, Path key) {
    assertThat(load(certificate, key).get().isServer()).isTrue();
  }

  private static void refused(Path certificate, Path key, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> loads(certificate, key))
        .withMessageContaining(cause);
  }
}
