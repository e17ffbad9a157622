package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.Quorate;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.proto.internal.ReplicaProto.Configuration;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import io.quorate.server.internal.storage.DataDirectory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.RocksDBException;

/**
 * Opens a data directory that a killed node of the first release left. Every release must open it.
 */
class SampleDirectoryTest {
  @TempDir Path data;

  @BeforeEach
  void unpack() throws IOException {
    try (var zip = new ZipInputStream(getClass().getResourceAsStream("/format-1.data.zip"))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path file = data.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip, file);
      }
    }
  }

  @Test
  void opensWhole() {
    Address address = Ports.free();
    try (Node node = Node.start(NodeOptions.of("n1", data, MemberList.parse("n1=" + address)));
        Quorate quorate = Quorate.builder(address.toString()).timeout(Await.TIMEOUT).connect()) {
      SampleObjects.IN_TABLES.verifyIn(quorate);
      SampleObjects.IN_LOG.verifyIn(quorate);
      assertThat(quorate.keyValue().put("new", new byte[0]))
          .as("a version above the floor")
          .isGreaterThan(SampleObjects.FAR_AHEAD_MICROS);
      // Its address has changed, and a node can move only if it can read the last change of
      // members.
      Await.until("the node has moved", () -> configuration().getEpoch() == 5);
      assertThat(MemberList.format(configuration())).isEqualTo("n1=" + address);
    }
  }

  @Test
  void hasEveryKindOfCellBothInTablesAndInTheLog() throws IOException, RocksDBException {
    assertThat(configuration().getEpoch()).isEqualTo(3);
    assertThat(StoredCells.keysIn(data)).contains("#floor");
    assertHasEveryKind(SampleObjects.IN_LOG);

    try (Stream<Path> files = Files.list(data.resolve("cells"))) {
      for (Path log : files.filter(file -> file.toString().endsWith(".log")).toList()) {
        Files.delete(log);
      }
    }
    assertHasEveryKind(SampleObjects.IN_TABLES);
    assertThat(StoredCells.namesIn(data))
        .noneMatch(name -> name.startsWith(SampleObjects.IN_LOG.prefix()));
  }

  private void assertHasEveryKind(SampleObjects samples) throws RocksDBException {
    Set<String> keys = StoredCells.keysIn(data);
    for (String start :
        List.of("r%scolour", "p%scolour", "a%scolour", "m%smemory", "p%squeue\0q")) {
      assertThat(keys).anyMatch(key -> key.startsWith(start.formatted(samples.prefix())));
    }
  }

  private Configuration configuration() {
    try {
      return DataDirectory.identityIn(data).orElseThrow().getConfiguration();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
