package io.quorate.embedded;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.admin.AdminClient;
import io.quorate.client.internal.wire.Address;
import io.quorate.client.internal.wire.MemberList;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.server.internal.node.Node;
import io.quorate.server.internal.node.NodeOptions;
import io.quorate.server.internal.node.Ports;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks a real node, with its threads and its disk, after many keys have been deleted. */
class DeletedDataTest {
  private static final int MIB = 1 << 20;

  private final Address listen = Ports.free();

  @TempDir Path data;

  @Test
  void listingsAndWatchesFindWhatLiesBehindManyForgottenKeys() {
    try (Node node = start();
        Quorate quorate = connect()) {
      KeyValue keys = quorate.keyValue();
      keys.put("key/live", new byte[1]);
      each(1500, i -> keys.putAsync("key/" + i, new byte[1]));
      each(1500, i -> keys.deleteAsync("key/" + i));
      AdminClient contents = ((QuorateClient) quorate).admin();
      await(() -> contents.scan(CellKind.PROPOSAL, "").join().names().size() == 1);

      assertThat(keys.list("key/", "", 10).entries())
          .map(KeyValue.Entry::key)
          .containsExactly("key/live");
      CompletableFuture<String> seen = new CompletableFuture<>();
      keys.watchPrefix("key/", (key, value) -> seen.complete(key));
      assertThat(seen).succeedsWithin(SharedCluster.TIMEOUT).isEqualTo("key/live");
    }
  }

  @Test
  @Tag("slow")
  void quietNodeGivesTheSpaceBack() {
    try (Node node = start();
        Quorate quorate = connect()) {
      byte[] value = new byte[MIB];
      new Random(1).nextBytes(value);
      IntStream.range(0, 32).forEach(i -> quorate.keyValue().put("key/" + i, value));
      await(() -> tableBytes() > 16 * MIB);

      each(32, i -> quorate.keyValue().deleteAsync("key/" + i));
      await(() -> tableBytes() < MIB);
    }
  }

  private Node start() {
    NodeOptions options = NodeOptions.of("a", data, MemberList.parse("a=" + listen));
    return Node.start(options.withGrace(Duration.ofMillis(200)));
  }

  private Quorate connect() {
    return Quorate.connect(listen.toString()).withTimeout(SharedCluster.TIMEOUT);
  }

  private static void each(int count, IntFunction<CompletableFuture<?>> call) {
    IntStream.range(0, count).mapToObj(call).toList().forEach(CompletableFuture::join);
  }

  private long tableBytes() {
    File[] tables = data.resolve("cells").toFile().listFiles((in, name) -> name.endsWith(".sst"));
    return Arrays.stream(tables).mapToLong(File::length).sum();
  }

  private static void await(BooleanSupplier condition) {
    for (long start = System.nanoTime(); !condition.getAsBoolean(); ) {
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(Duration.ofSeconds(100));
      LockSupport.parkNanos(MILLISECONDS.toNanos(50));
    }
  }
}
