package io.quorate.client.internal.security;

import io.netty.handler.ssl.SslContext;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a client uses to verify the nodes, and to authenticate itself to them.
 *
 * @param insecure whether the token may leave this machine without TLS
 */
public record Credentials(
    @Nullable Supplier<SslContext> tls, @Nullable Supplier<Token> token, boolean insecure) {
  public static final Credentials NONE = new Credentials(null, null, false);

  public Credentials withTls(@Nullable Path ca, @Nullable CertificateAndKey identity) {
    ReloadingValue.Parser<SslContext> parser =
        files -> NettySetup.onUsersThread(() -> Tls.client(files, ca, identity));
    return new Credentials(new ReloadingValue<>(parser), token, insecure);
  }

  public Credentials withToken(String secret) {
    Token fixed = Token.of(secret);
    return new Credentials(tls, () -> fixed, insecure);
  }

  public Credentials withTokenFile(Path file) {
    return new Credentials(
        tls, new ReloadingValue<>(files -> Token.in(files.apply(file))), insecure);
  }

  public Credentials withInsecure(boolean insecure) {
    return new Credentials(tls, token, insecure);
  }

  /**
   * Reloads files that have changed. It runs before each connection, and never on an event loop.
   */
  public void refresh() {
    if (tls instanceof ReloadingValue<?> files) {
      files.refresh();
    }
    if (token instanceof ReloadingValue<?> file) {
      file.refresh();
    }
  }

  /** Whether a connection to this host would show the token to the network. */
  public boolean wouldLeakTo(InetAddress host) {
    return token != null && tls == null && !insecure && !host.isLoopbackAddress();
  }
}
