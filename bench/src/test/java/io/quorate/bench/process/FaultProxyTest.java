package io.quorate.bench.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.client.internal.wire.Address;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FaultProxyTest {
  private static final int TIMEOUT_MILLIS = 60_000;

  private ServerSocket server;
  private FaultProxy link;
  private Socket caller;
  private Socket callee;

  @BeforeEach
  void connect() throws IOException {
    server = new ServerSocket(0, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
    link = FaultProxy.to(new Address("127.0.0.1", server.getLocalPort()));
    caller = dial(link);
    callee = server.accept();
    callee.setSoTimeout(TIMEOUT_MILLIS);
  }

  @AfterEach
  void close() throws IOException {
    caller.close();
    callee.close();
    link.close();
    server.close();
  }

  @Test
  void carriesMoreThanItHoldsInOrderAndThenTheEnd() throws IOException {
    byte[] bytes = new byte[20 << 20];
    new Random(1).nextBytes(bytes);
    link.delay(Duration.ofMillis(5));
    var sent =
        CompletableFuture.runAsync(
            () -> {
              try (var out = caller.getOutputStream()) {
                out.write(bytes);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    assertThat(callee.getInputStream().readAllBytes()).isEqualTo(bytes);
    sent.join();
  }

  @Test
  void delaysEachDirection() throws IOException {
    link.delay(Duration.ofMillis(50));
    long start = System.nanoTime();
    caller.getOutputStream().write(7);
    callee.getOutputStream().write(callee.getInputStream().read());
    assertThat(caller.getInputStream().read()).isEqualTo(7);
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(100));
  }

  @Test
  void cutHoldsBytesAndTheEndUntilHealed() throws IOException {
    link.cut();
    caller.getOutputStream().write(7);
    caller.close();
    assertSilent(callee);
    link.heal();
    assertThat(callee.getInputStream().readAllBytes()).containsExactly(7);
  }

  @Test
  void cutOfRepliesLetsRequestsThrough() throws IOException {
    link.cutReplies();
    caller.getOutputStream().write(7);
    callee.getOutputStream().write(callee.getInputStream().read());
    assertSilent(caller);
    link.heal();
    assertThat(caller.getInputStream().read()).isEqualTo(7);
  }

  @Test
  void resetEndsBothSides() throws IOException {
    link.reset();
    assertThat(caller.getInputStream().read()).isEqualTo(-1);
    assertThat(callee.getInputStream().read()).isEqualTo(-1);
  }

  @Test
  void absentTargetEndsTheConnection() throws IOException {
    try (FaultProxy nowhere = FaultProxy.to(Ports.free());
        Socket socket = dial(nowhere)) {
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
  }

  private static Socket dial(FaultProxy link) throws IOException {
    Socket socket = new Socket(link.address().host(), link.address().port());
    socket.setSoTimeout(TIMEOUT_MILLIS);
    return socket;
  }

  private static void assertSilent(Socket socket) throws IOException {
    socket.setSoTimeout(200);
    assertThatThrownBy(socket.getInputStream()::read).isInstanceOf(SocketTimeoutException.class);
    socket.setSoTimeout(TIMEOUT_MILLIS);
  }
}
