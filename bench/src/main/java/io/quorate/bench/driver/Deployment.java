package io.quorate.bench.driver;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** A running cluster of some system. */
public interface Deployment extends AutoCloseable {
  /**
   * A new client, connected as is best for this system while nothing fails.
   *
   * @param ordinal tells the clients of one workload apart
   */
  Driver connect(int ordinal);

  /** A new client that moves on when its node fails. Given the choice, it begins at this node. */
  default Driver connectWithFailover(int node) {
    return connect(node);
  }

  /** Which node leads now, in a system that has a leader. */
  default OptionalInt leader() {
    return OptionalInt.empty();
  }

  /** Like {@link #leader}, and sits out an election. */
  default int awaitLeader() {
    return BoundedWaits.retry(
        () ->
            CompletableFuture.supplyAsync(
                () -> leader().orElseThrow(() -> new IllegalStateException("no node leads")),
                Runnable::run));
  }

  /** The nodes' processes. A cluster that somebody else started has none to touch. */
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
