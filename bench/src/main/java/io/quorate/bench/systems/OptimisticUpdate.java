package io.quorate.bench.systems;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quorate.client.Versioned;
import io.quorate.client.internal.QuorateClient;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;

/**
 * A transaction as the client of etcd or ZooKeeper makes it. It reads some keys, writes them on the
 * condition that their versions are unchanged, and after a conflict tries again at once.
 */
abstract class OptimisticUpdate {
  private final UnaryOperator<List<byte[]>> change;
  private final long deadline = System.nanoTime() + QuorateClient.DEFAULT_TIMEOUT.toNanos();

  OptimisticUpdate(UnaryOperator<List<byte[]>> change) {
    this.change = change;
  }

  /** Reads the keys. The answers may be stale, since the commit compares their versions. */
  abstract CompletableFuture<List<Versioned>> read();

  /**
   * Writes the values if every key is still as it was read.
   *
   * @return nothing if it did, and otherwise newer states of the keys for the next attempt
   */
  abstract CompletableFuture<Optional<List<Versioned>>> commit(
      List<Versioned> read, List<byte[]> values);

  final CompletableFuture<Boolean> run() {
    return read().thenCompose(this::attempt);
  }

  private CompletableFuture<Boolean> attempt(List<Versioned> read) {
    if (System.nanoTime() - deadline > 0) {
      return failedFuture(new TimeoutException("every attempt met a conflict"));
    }
    return commit(read, change.apply(read.stream().map(Versioned::value).toList()))
        .thenCompose(newer -> newer.map(this::attempt).orElseGet(() -> completedFuture(true)));
  }
}
