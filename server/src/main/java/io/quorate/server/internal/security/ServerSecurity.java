package io.quorate.server.internal.security;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.netty.handler.ssl.SslContext;
import io.quorate.client.internal.grpc.NamedThreadFactory;
import io.quorate.client.internal.security.CertificateAndKey;
import io.quorate.client.internal.security.Credentials;
import io.quorate.client.internal.security.ReloadingValue;
import io.quorate.client.internal.security.Tls;
import io.quorate.construction.internal.loop.Cancellable;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's certificates and tokens, as their files last had them. */
public final class ServerSecurity {
  public static final ServerSecurity NONE = new ServerSecurity(SecurityOptions.NONE);

  private static final Logger LOG = LoggerFactory.getLogger(ServerSecurity.class);
  private static final long POLL_MILLIS = 500;

  /** The node's TLS contexts as a server and as a client, which are reloaded together. */
  private record Contexts(SslContext server, SslContext client, Instant expiry) {}

  private final @Nullable ReloadingValue<Contexts> tls;
  private final @Nullable ReloadingValue<TokenList> tokens;
  private final Credentials credentials;

  /** Throws {@link IllegalArgumentException} if a file is bad. */
  public ServerSecurity(SecurityOptions options) {
    CertificateAndKey identity = options.identity();
    Path file = options.tokens();
    ReloadingValue<TokenList> list =
        file == null ? null : new ReloadingValue<>(files -> TokenList.parse(files.apply(file)));
    ReloadingValue<Contexts> contexts =
        identity == null
            ? null
            : new ReloadingValue<>(
                files ->
                    new Contexts(
                        Tls.server(files, identity, options.clientCa()),
                        Tls.client(files, options.ca(), identity),
                        Tls.expiry(files, identity)));
    tokens = list;
    tls = contexts;
    credentials =
        new Credentials(
            contexts == null ? null : () -> contexts.get().client(),
            list == null ? null : () -> list.get().nodeToken(),
            options.insecure());
  }

  /** For the node as a client: of itself, of its peers and of their gateways. */
  public Credentials credentials() {
    return credentials;
  }

  public Optional<SslContext> tls() {
    return Optional.ofNullable(tls).map(both -> new ReloadingSslContext(() -> both.get().server()));
  }

  /** Empty if the node has no token list, in which case every caller may do everything. */
  public Optional<Supplier<TokenList>> tokens() {
    return Optional.ofNullable(tokens);
  }

  /** Reloads the files when they change, on a thread of its own, which also runs the callback. */
  public Cancellable watchFiles(Runnable onNewTokens) {
    if (tls == null && tokens == null) {
      return Cancellable.NOTHING;
    }
    NamedThreadFactory threads = new NamedThreadFactory("quorate-reload");
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(threads);
    var unused =
        timer.scheduleWithFixedDelay(
            () -> refresh(onNewTokens), POLL_MILLIS, POLL_MILLIS, MILLISECONDS);
    return () -> {
      timer.shutdown();
      threads.join(Duration.ofSeconds(1));
    };
  }

  private void refresh(Runnable onNewTokens) {
    try {
      if (tokens != null && tokens.refresh()) {
        onNewTokens.run();
      }
      if (tls != null) {
        tls.refresh();
      }
    } catch (RuntimeException e) {
      // Were this to escape, the timer would stop, and no token would ever be revoked again.
      LOG.error("Reloading failed unexpectedly", e);
    }
  }

  /** When the certificate that is in use expires. */
  public Optional<Instant> expiry() {
    return Optional.ofNullable(tls).map(both -> both.get().expiry());
  }
}
