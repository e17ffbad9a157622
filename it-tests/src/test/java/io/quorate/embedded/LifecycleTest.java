package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.Codecs;
import io.quorate.client.Quorate;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.Transition;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Connecting, closing and restarting. */
class LifecycleTest {
  @Test
  void deadSilentAndUnknownEndpointsDoNotHoldUpTheFirstCall() throws IOException {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(1);
        ServerSocket silent = silentServer()) {
      String live = cluster.endpoint(0).replace("127.0.0.1", "two-homes");
      String endpoints =
          "127.0.0.1:" + silent.getLocalPort() + ",nowhere:7401," + Ports.free() + "," + live;
      try (Quorate quorate = Quorate.connect(endpoints)) {
        // A client that waited for the silent endpoint would give it up only after the call's
        // deadline.
        assertThat(quorate.counter("n").add(1)).isEqualTo(1);
      }
    }
  }

  @Test
  void unavailableNamesWhatIsWrongWithEachEndpoint() {
    Address closed = Ports.free();
    try (Quorate quorate =
        Quorate.builder("nowhere:7401," + closed).timeout(Duration.ofSeconds(2)).connect()) {
      assertThatThrownBy(() -> quorate.counter("n").get())
          .isInstanceOf(UnavailableException.class)
          .hasMessageContainingAll("nowhere:7401: unknown host", closed + ": connection refused");
    }
  }

  @Test
  void closeFailsWhatIsPendingAndLeavesNoThreadOrSocket() throws IOException {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(1);
        ServerSocket silent = silentServer()) {
      Set<Thread> before = Thread.getAllStackTraces().keySet();
      Quorate quorate =
          Quorate.builder("127.0.0.1:" + silent.getLocalPort() + "," + cluster.endpoints())
              .timeout(Duration.ofHours(1))
              .connect();
      CountDownLatch running = new CountDownLatch(1);
      var stuck =
          quorate
              .object("o", 0L, Codecs.longs())
              .invokeAsync(
                  n -> {
                    running.countDown();
                    SharedCluster.await(new CountDownLatch(1));
                    return Transition.to(n + 1, n);
                  });
      SharedCluster.await(running);
      var queued = quorate.object("o", 0L, Codecs.longs()).readAsync();

      try (Socket accepted = silent.accept()) {
        quorate.close();
        // This would time out if the client's end were still open.
        accepted.setSoTimeout(30_000);
        accepted.getInputStream().readAllBytes();
      }
      for (CompletableFuture<Long> pending : List.of(stuck, queued)) {
        assertThatThrownBy(pending::join)
            .hasCauseInstanceOf(UnavailableException.class)
            .hasMessageContaining("closed");
      }
      // Netty's one global thread belongs to no client, and ends by itself within a second.
      assertThat(Thread.getAllStackTraces().keySet())
          .filteredOn(thread -> !before.contains(thread))
          .map(Thread::getName)
          .allMatch(
              name -> name.startsWith("globalEventExecutor") || name.startsWith("quorate-sync"));
      assertThatThrownBy(() -> quorate.counter("n").get())
          .isInstanceOf(IllegalStateException.class);
      quorate.close();
    }
  }

  @Test
  void callbackMayCloseItsOwnClient() {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(1)) {
      Quorate quorate = cluster.connect();
      quorate.counter("n").addAsync(1).thenRun(quorate::close).join();
      assertThatThrownBy(() -> quorate.counter("n").get()).hasMessageContaining("closed");
    }
  }

  @Test
  void interruptEndsABlockingCallTruthfully() {
    try (Quorate quorate =
        Quorate.builder(Ports.free().toString()).timeout(Duration.ofHours(1)).connect()) {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> quorate.counter("n").add(1))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContaining("interrupted");
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void pendingCallsAreBounded() {
    try (Quorate quorate =
        Quorate.builder(Ports.free().toString()).timeout(Duration.ofHours(1)).connect()) {
      byte[] value = new byte[1 << 20];
      List<CompletableFuture<Long>> calls =
          Stream.generate(() -> quorate.keyValue().putAsync("k", value)).limit(260).toList();
      assertThat(calls.get(200)).isNotDone();
      assertThatThrownBy(calls.get(259)::join)
          .hasCauseInstanceOf(UnavailableException.class)
          .hasMessageContaining("too many calls");
    }
  }

  @Test
  void embeddedClusterOutlivesANodeAndComesBackFromItsDirectory(@TempDir Path data) {
    try (EmbeddedCluster cluster = EmbeddedCluster.builder().data(data).start();
        Quorate quorate = cluster.connect().withTimeout(SharedCluster.TIMEOUT)) {
      for (int node = 0; node < cluster.size(); node++) {
        cluster.stopNode(node);
        quorate.counter("n").add(1);
        cluster.startNode(node);
      }
      quorate.register("r", "", Codecs.strings()).write("kept");
    }
    try (EmbeddedCluster cluster = EmbeddedCluster.builder().data(data).start();
        Quorate quorate = cluster.connect().withTimeout(SharedCluster.TIMEOUT)) {
      assertThat(quorate.counter("n").get()).isEqualTo(3);
      assertThat(quorate.register("r", "", Codecs.strings()).read()).isEqualTo("kept");
    }
  }

  private static ServerSocket silentServer() throws IOException {
    return new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
  }
}
