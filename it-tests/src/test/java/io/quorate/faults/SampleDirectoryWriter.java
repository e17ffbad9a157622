package io.quorate.faults;

import static io.quorate.proto.internal.ReplicaProto.NodeInfo.Standing.STANDING_SERVING;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.bench.process.ChildProcess;
import io.quorate.cli.Main;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.grpc.GrpcClientRuntime;
import io.quorate.client.internal.grpc.NodeProbe;
import io.quorate.client.internal.wire.Address;
import io.quorate.construction.internal.type.queue.SegmentId;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Writes the data directory that {@link SampleDirectoryTest} opens, into the test resource that
 * {@code -Dsample} names. A sample that has been released must never be written again.
 */
@EnabledIfSystemProperty(named = "sample", matches = ".+")
class SampleDirectoryWriter {
  private final Address listen = Ports.free();

  @TempDir Path directory;

  @Test
  void write() throws IOException {
    Files.writeString(directory.resolve("hosts"), "127.0.0.1 first.invalid second.invalid\n");
    // Each start turns the log into a table. The move to another host name takes two epochs.
    runNode("first.invalid", 1, SampleObjects.IN_TABLES::storeIn);
    runNode(
        "second.invalid",
        3,
        client -> {
          SampleObjects.IN_LOG.storeIn(client);
          raiseFloor(client.context());
        });
    zip(Path.of("src", "test", "resources", System.getProperty("sample")));
  }

  /** The node is killed before its client closes, because closing would release the locks. */
  private void runNode(String host, long epoch, Consumer<QuorateClient> work) {
    List<String> command =
        NodeProcesses.concat(
            NodeProcesses.java(Main.class, "-Djdk.net.hosts.file=" + directory.resolve("hosts")),
            List.of(
                "node",
                "--id=n1",
                "--data=" + data(),
                "--cluster=n1=" + host + ":" + listen.port(),
                "--exit-with-stdin"));
    try (QuorateClient client =
            QuorateClient.open(GrpcClientRuntime.withOwnThreads(1 << 20), List.of(listen));
        NodeProbe prober = new NodeProbe();
        ChildProcess node = ChildProcess.start(command, directory.resolve("n1.log"))) {
      Await.until(
          "the node serves in epoch " + epoch,
          () -> {
            assertThat(node.process().isAlive()).as(node.log()).isTrue();
            var info = prober.describe(listen, Await.TIMEOUT).join().node();
            return info != null
                && info.getStanding() == STANDING_SERVING
                && info.getConfiguration().getEpoch() == epoch;
          });
      work.accept(client);
      StoredCells.await(
          data(),
          "has sealed a segment of each queue",
          names -> names.stream().filter(name -> SegmentId.of(name) != null).count() > epoch / 2);
    }
  }

  private static void raiseFloor(ClientContext context) {
    CompletableFuture<Object> floor = new CompletableFuture<>();
    context
        .loop()
        .execute(
            () ->
                context
                    .replicas()
                    .raiseFloor(SampleObjects.FAR_AHEAD_MICROS, floor::complete, floor::complete));
    assertThat(floor.join()).isEqualTo(SampleObjects.FAR_AHEAD_MICROS);
  }

  private void zip(Path target) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(target));
        Stream<Path> files = Files.walk(data())) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        // RocksDB's diagnostic log holds no data.
        if (!file.getFileName().toString().startsWith("LOG")) {
          zip.putNextEntry(new ZipEntry(data().relativize(file).toString()));
          Files.copy(file, zip);
        }
      }
    }
  }

  private Path data() {
    return directory.resolve("data");
  }
}
