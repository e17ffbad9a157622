package io.quorate.client.internal.grpc;

import com.google.common.base.Throwables;
import io.grpc.Status;
import io.netty.handler.ssl.NotSslRecordException;
import io.quorate.client.internal.wire.Strings;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLException;

/** Tells failures of TLS and authentication, which need other credentials, from network faults. */
public final class AuthFailures {
  /** What a node with TLS answers to a client without. */
  public static final String NEEDS_TLS = "the node needs TLS, and this client does not use it";

  static final String CLEAR_TEXT =
      "a token is not sent beyond loopback without TLS, unless insecure is set";

  private AuthFailures() {}

  /** The cause in the user's terms, if the failure is a refusal by either side. */
  static Optional<String> of(Status status) {
    String description = String.valueOf(status.getDescription());
    if (status.getCode() == Status.Code.UNAUTHENTICATED) {
      return Optional.of(Strings.escape(description));
    } else if (description.contains(NEEDS_TLS)) {
      return Optional.of(NEEDS_TLS);
    }
    return Optional.ofNullable(status.getCause())
        .flatMap(cause -> ofHandshake(Throwables.getCausalChain(cause)))
        .map(why -> "TLS failed: " + Strings.escape(why));
  }

  private static Optional<String> ofHandshake(List<Throwable> causes) {
    String detail = String.valueOf(causes.get(causes.size() - 1).getMessage());
    if (has(causes, NotSslRecordException.class)) {
      return Optional.of("the node does not use TLS");
    } else if (has(causes, CertificateExpiredException.class)) {
      return Optional.of("the node's certificate has expired: " + detail);
    } else if (has(causes, CertificateNotYetValidException.class)) {
      return Optional.of("the node's certificate is not valid yet: " + detail);
    } else if (has(causes, CertificateException.class)) {
      return Optional.of(
          detail.startsWith("No ") && detail.contains("name")
              ? "the node's certificate is for another host: " + detail
              : "the node's certificate is not trusted; check the CA file: " + detail);
    } else if (has(causes, SSLException.class) && detail.contains("fatal alert")) {
      return Optional.of(
          detail.contains("certificate") || detail.contains("unknown_ca")
              ? "the node needs a valid client certificate from a CA that it trusts: " + detail
              : detail);
    }
    return Optional.empty();
  }

  private static boolean has(List<Throwable> causes, Class<? extends Throwable> kind) {
    return causes.stream().anyMatch(kind::isInstance);
  }
}
