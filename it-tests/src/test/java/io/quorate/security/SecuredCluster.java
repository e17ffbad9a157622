package io.quorate.security;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.quorate.client.Quorate;
import io.quorate.server.EmbeddedCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Starts three embedded nodes with TLS and tokens, which the tests of one class share. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SecuredCluster {
  static final Duration TIMEOUT = Duration.ofSeconds(60);
  static final String NODE = "token-of-the-nodes";
  static final String ADMIN = "token-of-the-administrator";
  static final String READER = "token-that-reads-all";
  static final String WRITER = "token-that-writes-all";
  static final String TENANT = "token-that-owns-a-prefix";
  static final String USERS =
      String.join(
          "\n",
          ADMIN + " admin:*",
          READER + " read:*",
          WRITER + " write:*",
          TENANT + " admin:mine/*",
          "");

  /**
   * gRPC would print a stack trace for each TLS connection that is cut. Loggers are held weakly, so
   * this field keeps the level from being lost.
   */
  private static final Logger CONNECTIONS = Logger.getLogger("io.grpc.netty.NettyServerTransport");

  static {
    CONNECTIONS.setLevel(Level.WARNING);
  }

  CertificateAuthority authority;
  Path tokens;
  EmbeddedCluster cluster;
  Quorate admin;
  final List<ManagedChannel> channels = new ArrayList<>();

  @BeforeAll
  void startCluster(@TempDir Path directory) throws IOException {
    authority = new CertificateAuthority(directory);
    CertificateAuthority.Issued node = authority.issue("127.0.0.1");
    tokens = authority.write(USERS + NODE + " node");
    cluster =
        EmbeddedCluster.builder()
            .tls(node.certificate(), node.key(), authority.file())
            .tokens(tokens)
            .start();
    admin = connect(ADMIN);
    for (int i = 0; i < cluster.size(); i++) {
      var tls = TlsChannelCredentials.newBuilder().trustManager(authority.file().toFile()).build();
      channels.add(Grpc.newChannelBuilder(cluster.endpoint(i), tls).build());
    }
  }

  @AfterAll
  void stopCluster() {
    channels.forEach(ManagedChannel::shutdownNow);
    admin.close();
    cluster.close();
  }

  Quorate.Builder client() {
    return Quorate.builder(cluster.endpoints()).tls(authority.file()).timeout(TIMEOUT);
  }

  Quorate connect(String token) {
    return client().token(token).connect();
  }

  static void replace(Path file, String text) {
    try {
      Path next = Files.writeString(file.resolveSibling(file.getFileName() + ".new"), text);
      Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Repeats the check until it throws nothing. */
  static void eventually(Executable check) {
    for (long start = System.nanoTime(); ; LockSupport.parkNanos(MILLISECONDS.toNanos(20))) {
      try {
        check.execute();
        return;
      } catch (Throwable notYet) {
        if (System.nanoTime() - start > TIMEOUT.toNanos()) {
          throw new AssertionError("waited in vain", notYet);
        }
      }
    }
  }
}
