package io.quorate.bench.systems;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quorate.client.Versioned;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.apache.zookeeper.Op;

/** Updates several znodes. The reads are sent side by side, with no sync, and one multi commits. */
final class ZooKeeperUpdate extends OptimisticUpdate {
  private final ZooKeeperDriver driver;
  private final List<String> keys;

  ZooKeeperUpdate(ZooKeeperDriver driver, List<String> keys, UnaryOperator<List<byte[]>> change) {
    super(change);
    this.driver = driver;
    this.keys = keys;
  }

  @Override
  CompletableFuture<List<Versioned>> read() {
    List<CompletableFuture<Optional<Versioned>>> reads =
        keys.stream().map(driver::getStale).toList();
    return CompletableFuture.allOf(reads.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> reads.stream().map(read -> read.join().orElseThrow()).toList());
  }

  @Override
  CompletableFuture<Optional<List<Versioned>>> commit(List<Versioned> read, List<byte[]> values) {
    List<Op> writes = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      int version = ZooKeeperDriver.znodeVersion(read.get(i).version());
      writes.add(Op.setData(keys.get(i), values.get(i), version));
    }
    return driver
        .multi(writes)
        .thenCompose(
            done -> done ? completedFuture(Optional.empty()) : read().thenApply(Optional::of));
  }
}
