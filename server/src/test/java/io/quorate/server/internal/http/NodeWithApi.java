package io.quorate.server.internal.http;

import io.quorate.client.Quorate;
import io.quorate.client.internal.wire.Address;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;

/** Starts one embedded node with the HTTP API, which the tests of one class share. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class NodeWithApi {
  /** So long that a slow machine never causes an error. */
  static final String LONG_TIMEOUT = "Connect-Timeout-Ms: 60000";

  final Address api = Ports.free();
  EmbeddedCluster cluster;
  Quorate quorate;

  @BeforeAll
  void startNode() {
    cluster = EmbeddedCluster.builder().nodes(1).api(api.toString()).start();
    quorate = Quorate.builder(cluster.endpoints()).timeout(Duration.ofSeconds(60)).connect();
  }

  @AfterAll
  void stopNode() {
    quorate.close();
    cluster.close();
  }

  HttpSocket.Answer ask(String methodAndPath, String body, String... headers) throws IOException {
    String request = HttpSocket.request(methodAndPath, body, headers);
    return HttpSocket.once(
        api, request.replaceFirst("\r\n\r\n", "\r\n" + LONG_TIMEOUT + "\r\n\r\n"));
  }
}
