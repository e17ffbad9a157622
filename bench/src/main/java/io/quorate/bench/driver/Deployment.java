package io.quorate.bench.driver;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** A running cluster of one of the systems under test. */
public interface Deployment extends AutoCloseable {
  /**
   * Opens a client, connected in the way that is fastest for this system while nothing fails.
   *
   * @param ordinal tells the clients of one workload apart
   */
  Driver connect(int ordinal);

  /**
   * Opens a client that moves to another node when its own fails. If the system lets a client
   * choose, it begins at the given node.
   */
  default Driver connectWithFailover(int node) {
    return connect(node);
  }

  /** Which node leads now, in a system that has a leader. */
  default OptionalInt leader() {
    return OptionalInt.empty();
  }

  /** Returns the node that leads, and waits for one if an election is under way. */
  default int awaitLeader() {
    return BoundedWaits.retry(
        () ->
            CompletableFuture.supplyAsync(
                () -> leader().orElseThrow(() -> new IllegalStateException("no node leads")),
                Runnable::run));
  }

  /** The nodes' processes, or nothing if the benchmark did not start this cluster. */
  Optional<NodeProcesses> nodes();

  /** What every key begins with. */
  default String keyPrefix() {
    return "/";
  }

  String version();

  @Override
  default void close() {
    nodes().ifPresent(NodeProcesses::close);
  }
}
