package io.quorate.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.bench.process.FaultProxy;
import io.quorate.client.Quorate;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which users name nodes. The host names come from the tests' own hosts file. */
class EndpointsTest extends SharedCluster {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "shop_quorate_1:%d",
        "n_1.quorate.test:%d",
        "http://127.0.0.1:%d",
        " GRPC://localhost:%d/ ,",
        "dns:///shop_quorate_1:%d"
      })
  void connects(String form) {
    try (Quorate client =
        Quorate.builder(form.formatted(Address.parse(cluster.endpoint(0)).port()))
            .timeout(TIMEOUT)
            .connect()) {
      assertThat(client.counter(form).add(1)).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "http://node | expected host:port",
        "http://node:1/v1 | expected host:port",
        "redis://node:1 | not a scheme",
        "http://a:1,https://b:1 | some endpoints ask for TLS",
        "https://me:secret@node:1 | cannot carry a user"
      })
  void refuses(String endpoints, String why) {
    assertThatThrownBy(() -> Quorate.connect(endpoints))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(why)
        .hasMessageNotContaining("secret");
  }

  /**
   * The addresses in the member list stop answering, as they do for a client outside a container
   * network. One host name resolves to an address for each node, and its first address is silent.
   */
  @Test
  void oneNameMayStandForAllNodes(@TempDir Path data) throws Exception {
    int port = Ports.free().port();
    List<Address> listening =
        IntStream.of(1, 2, 3).mapToObj(i -> new Address("127.0.0." + i, port)).toList();
    List<FaultProxy> links = listening.stream().map(FaultProxy::to).toList();
    Configuration members =
        MemberList.parse(
            "n1=%s,n2=%s,n3=%s".formatted(links.stream().map(FaultProxy::address).toArray()));
    List<Node> nodes = new ArrayList<>();
    try (ServerSocket silent = new ServerSocket(port, 10, InetAddress.getByName("127.0.0.4"));
        NodeProbe prober = new NodeProbe()) {
      for (int i = 1; i <= 3; i++) {
        nodes.add(
            Node.start(
                NodeOptions.of("n" + i, data.resolve("n" + i), members)
                    .withListen(listening.get(i - 1))));
      }
      try (Quorate inside =
          Quorate.builder(links.get(0).address().toString()).timeout(TIMEOUT).connect()) {
        inside.counter("n").add(1);
      }
      links.forEach(FaultProxy::cut);
      try (Quorate outside = Quorate.builder("all-nodes:" + port).timeout(TIMEOUT).connect()) {
        assertThat(outside.counter("n").add(1)).isEqualTo(2);
      }
      assertThat(prober.describe(new Address("all-nodes", port), TIMEOUT).join().node())
          .isNotNull();
    } finally {
      nodes.forEach(Node::close);
      links.forEach(FaultProxy::close);
    }
  }
}
