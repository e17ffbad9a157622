package io.quorate.client.internal.security;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.primitives.Bytes;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads certificates and keys. The JDK takes only PKCS #8 keys, while cert-manager and openssl also
 * write PKCS #1 and SEC 1. Wrapping those takes a few lines, and spares the SDK Bouncy Castle.
 */
final class Pem {
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----");
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte INDEFINITE_LENGTH = (byte) 0x80;
  private static final byte[] VERSION_0 = {2, 1, 0};

  /** Twice what the JDK's TLS takes for a whole chain. Its parsers can take minutes on more. */
  private static final int MAX_BLOCK_BYTES = 64 << 10;

  private record Block(String label, String body) {
    byte[] bytes() {
      byte[] bytes = Base64.getDecoder().decode(body.replaceAll("[\\h\\v]", ""));
      checkArgument(bytes.length <= MAX_BLOCK_BYTES);
      return bytes;
    }
  }

  private Pem() {}

  /** One or more, in the file's order. */
  static List<X509Certificate> certificates(SecretFile file) {
    List<X509Certificate> all = new ArrayList<>();
    for (Block block : blocks(file, "CERTIFICATE")) {
      try {
        byte[] der = block.bytes();
        // The JDK would read other encodings too, with a recursion that has no limit.
        checkArgument(der.length > 1 && der[0] == SEQUENCE && der[1] != INDEFINITE_LENGTH);
        var in = new ByteArrayInputStream(der);
        all.add((X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in));
      } catch (CertificateException | IllegalArgumentException e) {
        throw file.bad("certificate " + (all.size() + 1) + " is damaged");
      }
    }
    return all;
  }

  /** The key that belongs to the certificate. While files are being replaced, it may not. */
  static PrivateKey key(SecretFile file, X509Certificate certificate) {
    Block block = blocks(file, "PRIVATE KEY").get(0);
    if (block.label().startsWith("ENCRYPTED") || block.body().contains("Proc-Type")) {
      throw file.bad("the key has a passphrase; remove that with 'openssl pkey'");
    }
    PublicKey owner = certificate.getPublicKey();
    try {
      byte[] pkcs8 = block.label().equals("PRIVATE KEY") ? block.bytes() : wrap(block, owner);
      PrivateKey key =
          KeyFactory.getInstance(owner.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
      if (arePair(key, owner)) {
        return key;
      }
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      // The cause is left out, since it could quote the key.
      throw file.bad(
          "the key is damaged, or is not the " + owner.getAlgorithm() + " key of the certificate");
    }
    throw file.bad("the key does not belong to the first certificate of the chain");
  }

  private static List<Block> blocks(SecretFile file, String kind) {
    List<Block> blocks = new ArrayList<>();
    String text = file.text();
    Matcher begin = BEGIN.matcher(text);
    for (int end = 0; begin.find(end); ) {
      String label = begin.group(1);
      end = text.indexOf("-----END " + label + "-----", begin.end());
      if (end < 0) {
        throw file.bad("it is cut short: there is no END " + label);
      }
      if (label.endsWith(kind)) {
        blocks.add(new Block(label, text.substring(begin.end(), end)));
      }
    }
    if (blocks.isEmpty()) {
      throw file.bad("it is not PEM with a -----BEGIN " + kind + "-----");
    }
    return blocks;
  }

  private static boolean arePair(PrivateKey key, PublicKey owner) throws GeneralSecurityException {
    String algorithm = key.getAlgorithm();
    if (key instanceof RSAKey mine && owner instanceof RSAKey theirs) {
      boolean sameModulus = mine.getModulus().equals(theirs.getModulus());
      // Only a signature shows damage to the key's other numbers. RSASSA-PSS has no default one.
      if (!sameModulus || !algorithm.equals("RSA")) {
        return sameModulus;
      }
    }
    Signature signature =
        Signature.getInstance(
            switch (algorithm) {
              case "EC" -> "SHA256withECDSA";
              case "RSA" -> "SHA256withRSA";
              default -> algorithm;
            });
    signature.initSign(key);
    signature.update(owner.getEncoded());
    byte[] signed = signature.sign();
    signature.initVerify(owner);
    signature.update(owner.getEncoded());
    return signature.verify(signed);
  }

  /** PKCS #8 is a version, the algorithm with which the public key begins too, and the bare key. */
  private static byte[] wrap(Block bare, PublicKey owner) {
    byte[] info = owner.getEncoded();
    int start = info[1] < 0 ? 2 + (info[1] & 0x7F) : 2;
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + (info[start + 1] & 0x7F));
    return der(SEQUENCE, VERSION_0, algorithm, der(OCTET_STRING, bare.bytes()));
  }

  private static byte[] der(int tag, byte[]... parts) {
    byte[] content = Bytes.concat(parts);
    int length = content.length;
    int lengthBytes = length < 0x80 ? 0 : Integer.BYTES - Integer.numberOfLeadingZeros(length) / 8;
    ByteBuffer out = ByteBuffer.allocate(2 + lengthBytes + length).put((byte) tag);
    out.put((byte) (lengthBytes == 0 ? length : 0x80 + lengthBytes));
    for (int i = lengthBytes - 1; i >= 0; i--) {
      out.put((byte) (length >> (8 * i)));
    }
    return out.put(content).array();
  }
}
