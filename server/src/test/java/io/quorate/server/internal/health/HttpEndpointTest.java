package io.quorate.server.internal.health;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.wire.Address;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HttpEndpointTest {
  private static final NodeInfo SERVING =
      NodeInfo.newBuilder().setStanding(NodeInfo.Standing.STANDING_SERVING).build();

  private final AtomicLong clock = new AtomicLong();
  private final HealthProbes health = new HealthProbes(clock::get);
  private final Address address = Ports.free();
  private final HttpEndpoint endpoint = new HttpEndpoint(() -> "up 1\n", health);

  @BeforeEach
  void start() throws IOException {
    endpoint.start(Ports.check(address));
  }

  @AfterEach
  void stop() {
    endpoint.close();
  }

  @Test
  void slowStartIsLive() throws IOException {
    clock.set(SECONDS.toNanos(3600));
    assertThat(get("/livez")).isEqualTo("200 live");
    assertThat(get("/readyz")).isEqualTo("503 not ready: the node is starting");
  }

  @Test
  void stuckLoopFailsBothProbesUntilItMoves() throws IOException {
    health.update(new HealthSnapshot(0, SERVING, null, true));
    clock.set(SECONDS.toNanos(9));
    assertThat(get("/livez")).isEqualTo("200 live");
    clock.set(SECONDS.toNanos(11));
    assertThat(get("/livez")).isEqualTo("503 not live: the node's loop has stood still for 11 s");
    assertThat(get("/readyz")).startsWith("503");
    health.update(new HealthSnapshot(clock.get(), SERVING, null, true));
    assertThat(get("/livez")).isEqualTo("200 live");
    assertThat(get("/readyz?verbose")).isEqualTo("200 ready");
  }

  @Test
  void failedOrHangingDiskIsLiveAndNotReady() throws IOException {
    health.update(new HealthSnapshot(0, SERVING, "cannot write to /secret", true));
    assertThat(get("/readyz")).startsWith("503 not ready: the disk").doesNotContain("secret");
    assertThat(get("/livez")).isEqualTo("200 live");
    health.update(new HealthSnapshot(0, SERVING, null, true));
    health.followSyncs(() -> SECONDS.toNanos(11));
    assertThat(get("/readyz")).isEqualTo("503 not ready: the disk does not answer");
    assertThat(get("/livez")).isEqualTo("200 live");
  }

  @Test
  void slowStopIsLiveAndNotReady() throws IOException {
    health.update(new HealthSnapshot(0, SERVING, null, true));
    health.stop();
    assertThat(get("/readyz")).isEqualTo("503 not ready: the node is stopping");
    clock.set(SECONDS.toNanos(30));
    assertThat(get("/livez")).isEqualTo("200 live");
  }

  @Test
  void badRequestsAreToldWhy() throws IOException {
    assertThat(get("/")).isEqualTo("404 try /metrics, /livez or /readyz");
    assertThat(get("/" + "x".repeat(4200))).isEqualTo("400 malformed request");
    assertThat(get("/metrics")).isEqualTo("200 up 1");
  }

  private String get(String path) throws IOException {
    try (Socket socket = new Socket(address.host(), address.port())) {
      socket.setSoTimeout(60_000);
      socket.getOutputStream().write(("GET " + path + " HTTP/1.1\r\n\r\n").getBytes(UTF_8));
      String response = new String(socket.getInputStream().readAllBytes(), UTF_8);
      String body = response.substring(response.indexOf("\r\n\r\n"));
      return response.split(" ", 3)[1] + " " + body.strip();
    }
  }
}
