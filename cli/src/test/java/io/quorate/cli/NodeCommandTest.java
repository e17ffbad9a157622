package io.quorate.cli;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.storage.DataDirectory;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A node that cannot start says why, and leaves the directory as it found it. */
class NodeCommandTest {
  private final String cluster = "n1=" + Ports.free();

  @TempDir Path root;

  @Test
  void portInUse() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String address = "127.0.0.1:" + taken.getLocalPort();
      refused("n1", "n1=" + address, "cannot listen on " + address);
      CommandRun.of("dev", "--nodes", "1", "--port", "" + taken.getLocalPort())
          .failedWith(2, "cannot listen");
    }
  }

  @Test
  void directoryOfAnotherNode() throws IOException {
    startAndStop();
    refused("n2", cluster.replace("n1", "n2"), "belongs to node n1, not n2");
  }

  @Test
  void directoryOfAnotherCluster() throws IOException {
    try (var directory =
        DataDirectory.open(data(), "n1", MemberList.parse(cluster + ",n2=" + Ports.free()))) {
      directory.save(directory.node().toBuilder().setStanding(STANDING_SERVING).build());
    }
    refused("n1", cluster + ",db2=" + Ports.free(), "belongs to another cluster");
  }

  @Test
  void directoryOfANewerFormat() throws IOException {
    startAndStop();
    Path identity = data().resolve("identity");
    Files.writeString(
        identity, Files.readString(identity).replaceFirst("format=[0-9]+", "format=99"));
    refused("n1", cluster, "newer format 99");
  }

  @Test
  void directoryWithOtherFiles() throws IOException {
    Files.writeString(Files.createDirectories(data()).resolve("notes.txt"), "mine");
    refused("n1", cluster, "neither empty nor a data directory");
  }

  @Test
  void directoryInUse() {
    try (Node running = Node.start(NodeOptions.of("n1", data(), MemberList.parse(cluster)))) {
      CommandRun.of(
              "node",
              "--id",
              "n1",
              "--data",
              data().toString(),
              "--cluster",
              cluster,
              "--listen",
              Ports.free().toString())
          .failedWith(2, "in use by another node");
    }
  }

  @Test
  void badMemberLists() throws IOException {
    refused("n9", cluster, "is not among");
    refused("n1", cluster + "," + cluster, "n1 twice");
    refused("n1", cluster + "," + cluster.replace("n1", "n2"), "twice");
    refused("n1", "127.0.0.1:7401", "ID=HOST:PORT");
    refused("../n1", "../" + cluster, "not a node id");
  }

  @Test
  void flagsComeFromVariablesUnlessGiven() {
    Map<String, String> environment =
        Map.of(
            "QUORATE_ID",
            "fromVariable",
            "QUORATE_DATA",
            data().toString(),
            "QUORATE_CLUSTER",
            cluster);
    CommandRun.of(environment, new byte[0], "node")
        .failedWith(2, "\"fromVariable\" is not among " + cluster);
    CommandRun.of(environment, new byte[0], "node", "--id", "fromFlag")
        .failedWith(2, "\"fromFlag\"");
  }

  @Test
  void nodeListensOnLoopbackUnlessTold() {
    assertThat(NodeOptions.of("n1", data(), MemberList.parse("n1=db.example:7500")).listen())
        .hasToString("127.0.0.1:7500");
  }

  @Test
  void nodeThatIsNotSecuredStaysOnLoopback() throws IOException {
    String everywhere = "0.0.0.0:" + Ports.free().port();
    refused("n1", cluster, "refusing to listen on " + everywhere, "--listen", everywhere);
    refused("n1", cluster, "refusing to listen on " + everywhere, "--http", everywhere);
    refused("n1", cluster, "refusing to listen on " + everywhere, "--api", everywhere);
    CommandRun.of("dev", "--nodes", "1", "--port", "" + Ports.free().port(), "--api", everywhere)
        .failedWith(2, "beyond loopback");
  }

  @Test
  void badApiFlags() throws IOException {
    String free = Ports.free().toString();
    refused("n1", cluster, "not an address", "--api", "8401");
    refused("n1", "n1=" + free, "a port of its own", "--api", free);
    refused("n1", cluster, "without --api", "--api-hosts", "db");
    refused("n1", cluster, "not a host name", "--api", free, "--api-hosts", "db,db:8401");
  }

  @Test
  void badSecurityFlags() throws IOException {
    String absent = root.resolve("absent").toString();
    refused("n1", cluster, "no such file", "--tokens", absent);
    refused("n1", cluster, "go together", "--tls-cert", absent);
    refused("n1", cluster, "without TLS", "--tls-client-ca", absent);
  }

  private void startAndStop() {
    try (Node node = Node.start(NodeOptions.of("n1", data(), MemberList.parse(cluster)))) {
      node.joined().join();
    }
  }

  private void refused(String id, String members, String cause, String... more) throws IOException {
    Map<Path, Object> before = snapshot();
    var flags = Stream.of("node", "--id", id, "--data", data().toString(), "--cluster", members);
    CommandRun.of(Stream.concat(flags, Stream.of(more)).toArray(String[]::new))
        .failedWith(2, cause);
    assertThat(snapshot()).isEqualTo(before);
  }

  private Map<Path, Object> snapshot() throws IOException {
    Map<Path, Object> files = new TreeMap<>();
    try (Stream<Path> tree = Files.walk(root)) {
      for (Path path : tree.toList()) {
        files.put(
            path,
            Files.isDirectory(path) ? "directory" : ByteString.copyFrom(Files.readAllBytes(path)));
      }
    }
    return files;
  }

  private Path data() {
    return root.resolve("data");
  }
}
