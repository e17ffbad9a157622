package io.quorate.security;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.security.SecretFile;
import io.quorate.client.internal.security.Tls;
import io.quorate.fuzz.FuzzTarget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;

/** Sets up TLS from one file with a certificate and its key. An error must name the file. */
public final class PemTarget implements FuzzTarget {
  /** Base64 would hide the DER from the fuzzer, so bytes between these marks are encoded here. */
  private static final Pattern RAW = Pattern.compile("<<<(.*?)>>>", Pattern.DOTALL);

  private static final Path NAME = Path.of("pem");

  @Override
  public List<byte[]> seeds() throws IOException {
    Path directory = Files.createTempDirectory("quorate-fuzz");
    try {
      CertificateAuthority authority = new CertificateAuthority(directory);
      return List.of(
          seed(authority, "RSA", "RSA PRIVATE KEY", 26),
          seed(authority, "EC", "EC PRIVATE KEY", 28),
          seed(authority, "EC", "PRIVATE KEY", 0),
          seed(authority, "Ed25519", "PRIVATE KEY", 0));
    } finally {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  /** The offset is where the key lies within PKCS #8, as the JDK writes that. */
  private static byte[] seed(
      CertificateAuthority authority, String algorithm, String label, int offset)
      throws IOException {
    KeyPair keys = CertificateAuthority.newKeys(algorithm);
    Instant end = Instant.now().plus(Duration.ofDays(1));
    String pem = Files.readString(authority.issue("node", keys, end).certificate());
    byte[] certificate = Base64.getMimeDecoder().decode(pem.replaceAll("-----.*", ""));
    byte[] pkcs8 = keys.getPrivate().getEncoded();
    byte[] key = Arrays.copyOfRange(pkcs8, offset, pkcs8.length);
    return (block("CERTIFICATE", certificate) + block(label, key)).getBytes(ISO_8859_1);
  }

  private static String block(String label, byte[] der) {
    return "-----BEGIN %s-----\n<<<%s>>>\n-----END %s-----\n"
        .formatted(label, new String(der, ISO_8859_1), label);
  }

  @Override
  public boolean accepts(byte[] input) {
    String text =
        RAW.matcher(new String(input, ISO_8859_1))
            .replaceAll(
                raw -> Base64.getEncoder().encodeToString(raw.group(1).getBytes(ISO_8859_1)));
    try {
      return Tls.server(path -> new SecretFile(path, text), new CertificateAndKey(NAME, NAME), NAME)
          .isServer();
    } catch (IllegalArgumentException e) {
      if (!String.valueOf(e.getMessage()).startsWith("\"pem\": ")) {
        throw e;
      }
      return false;
    }
  }
}
