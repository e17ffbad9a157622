package io.quorate.security;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.net.InetAddresses;
import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.HexFormat;
import java.util.UUID;
import javax.security.auth.x500.X500Principal;

/**
 * Issues certificates that are valid at present. The JDK can read certificates but has no API to
 * make one, so this writes the DER by hand.
 */
final class CertificateAuthority {
  private static final byte[] ECDSA_WITH_SHA256 = hex("300a06082a8648ce3d040302");
  private static final byte[] VERSION_3 = hex("a003020102");
  private static final byte[] IS_CA = hex("300f0603551d130101ff040530030101ff");
  private static final byte[] ALTERNATIVE_NAMES = hex("0603551d11");
  private static final Duration DAY = Duration.ofDays(1);

  record Issued(Path certificate, Path key) {}

  private final Path directory;
  private final KeyPair keys = newKeys("EC");
  private final byte[] name = newName();
  private final Path file;
  private final String chain;

  CertificateAuthority(Path directory) throws IOException {
    this.directory = directory;
    this.file = write(sign(name, keys, Instant.now().plus(DAY), IS_CA));
    this.chain = "";
  }

  /** An intermediate authority, whose certificate follows each that it issues. */
  CertificateAuthority(CertificateAuthority root) {
    this.directory = root.directory;
    this.file = root.file;
    this.chain = root.sign(name, keys, Instant.now().plus(DAY), IS_CA);
  }

  /** The root's certificate. */
  Path file() {
    return file;
  }

  Issued issue(String host) throws IOException {
    return issue(host, newKeys("EC"), Instant.now().plus(DAY));
  }

  Issued issue(String host, KeyPair owner, Instant end) throws IOException {
    byte[] entry =
        InetAddresses.isInetAddress(host)
            ? der(0x87, InetAddresses.forString(host).getAddress())
            : der(0x82, host.getBytes(US_ASCII));
    byte[] extension = der(0x30, ALTERNATIVE_NAMES, der(0x04, der(0x30, entry)));
    return new Issued(
        write(sign(newName(), owner, end, extension) + chain),
        write(pem("PRIVATE KEY", owner.getPrivate().getEncoded())));
  }

  Path write(String text) throws IOException {
    return Files.writeString(Files.createTempFile(directory, "", ".pem"), text);
  }

  static KeyPair newKeys(String algorithm) {
    try {
      return KeyPairGenerator.getInstance(algorithm).generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  static String pem(String label, byte[] bytes) {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes);
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n".formatted(label, body, label);
  }

  private String sign(byte[] subject, KeyPair owner, Instant end, byte[] extension) {
    byte[] serial = der(0x02, BigInteger.valueOf(System.nanoTime() >>> 1).toByteArray());
    byte[] validity = der(0x30, time(end.minus(DAY.multipliedBy(2))), time(end));
    byte[] body =
        der(
            0x30,
            VERSION_3,
            serial,
            ECDSA_WITH_SHA256,
            name,
            validity,
            subject,
            owner.getPublic().getEncoded(),
            der(0xA3, der(0x30, extension)));
    try {
      Signature signature = Signature.getInstance("SHA256withECDSA");
      signature.initSign(keys.getPrivate());
      signature.update(body);
      byte[] bits = der(0x03, new byte[1], signature.sign());
      return pem("CERTIFICATE", der(0x30, body, ECDSA_WITH_SHA256, bits));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static byte[] newName() {
    return new X500Principal("CN=" + UUID.randomUUID()).getEncoded();
  }

  private static byte[] time(Instant instant) {
    var format = DateTimeFormatter.ofPattern("uuuuMMddHHmmss'Z'").withZone(ZoneOffset.UTC);
    return der(0x18, format.format(instant).getBytes(US_ASCII));
  }

  private static byte[] der(int tag, byte[]... parts) {
    byte[] content = Bytes.concat(parts);
    int n = content.length;
    String length = n < 0x80 ? "%02x" : n < 0x100 ? "81%02x" : "82%04x";
    return Bytes.concat(new byte[] {(byte) tag}, hex(length.formatted(n)), content);
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
