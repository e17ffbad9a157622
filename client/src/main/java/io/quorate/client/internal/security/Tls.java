package io.quorate.client.internal.security;

import com.google.common.base.Throwables;
import io.grpc.netty.GrpcSslContexts;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import javax.net.ssl.SSLException;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** TLS from PEM files. A change makes a whole new context, so no older session is resumed. */
public final class Tls {

  private record Loaded(PrivateKey key, List<X509Certificate> chain) {}

  private Tls() {}

  /** Trusts the given authorities, or else the JVM's. */
  public static SslContext client(
      Function<Path, SecretFile> files, @Nullable Path ca, @Nullable CertificateAndKey identity) {
    SslContextBuilder builder = SslContextBuilder.forClient();
    builder.trustManager(
        NodeTrustManager.trusting(ca == null ? null : Pem.certificates(files.apply(ca))));
    if (identity != null) {
      Loaded own = load(identity, files);
      builder.keyManager(own.key(), own.chain());
    }
    return build(builder);
  }

  /** Demands a certificate of each client if their authorities are given. */
  public static SslContext server(
      Function<Path, SecretFile> files, CertificateAndKey identity, @Nullable Path clientCa) {
    Loaded own = load(identity, files);
    SslContextBuilder builder = SslContextBuilder.forServer(own.key(), own.chain());
    if (clientCa != null) {
      builder.trustManager(Pem.certificates(files.apply(clientCa)));
      builder.clientAuth(ClientAuth.REQUIRE);
    }
    return build(builder);
  }

  private static Loaded load(CertificateAndKey identity, Function<Path, SecretFile> files) {
    SecretFile file = files.apply(identity.certificate());
    List<X509Certificate> chain = Pem.certificates(file);
    Instant end = chain.get(0).getNotAfter().toInstant();
    if (end.isBefore(Instant.now())) {
      throw file.bad("the certificate expired at " + end);
    }
    for (int i = 1; i < chain.size(); i++) {
      X500Principal issuer = chain.get(i - 1).getIssuerX500Principal();
      if (!chain.get(i).getSubjectX500Principal().equals(issuer)) {
        throw file.bad("certificate " + (i + 1) + " is not the issuer of the one before it");
      }
    }
    return new Loaded(Pem.key(files.apply(identity.key()), chain.get(0)), chain);
  }

  private static SslContext build(SslContextBuilder builder) {
    try {
      return GrpcSslContexts.configure(builder).protocols("TLSv1.3", "TLSv1.2").build();
    } catch (SSLException e) {
      throw new IllegalArgumentException(
          "cannot set up TLS: " + Throwables.getRootCause(e).getMessage(), e);
    }
  }

  /** When the first certificate of the chain to expire does so. */
  public static Instant expiry(Function<Path, SecretFile> files, CertificateAndKey identity) {
    return Pem.certificates(files.apply(identity.certificate())).stream()
        .map(certificate -> certificate.getNotAfter().toInstant())
        .min(Comparator.naturalOrder())
        .orElseThrow();
  }
}
