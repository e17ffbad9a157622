package io.quorate.client.internal.call;

import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.help.HelperLink;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.function.BiFunction;

/**
 * Where a client's cells are kept: on Quorate's own nodes, or in Cassandra. Unless a method says
 * otherwise, it runs on the loop.
 */
public interface Backend {
  /** Opens a backend. The participant needs its quorum, and its watches need the participant. */
  interface Factory {
    Backend open(BiFunction<QuorumClient, HelperLink, Participant> newParticipant);
  }

  /** Any thread may call this. */
  QuorumClient quorum();

  /** Any thread may call this. */
  Participant participant();

  /** Any thread may call this. */
  WatchService watches();

  /**
   * Returns Quorate's own nodes, for features that need more than cells. Any thread may call this.
   *
   * @param what the feature, for the exception's message
   * @throws UnsupportedOperationException if this backend has no such nodes
   */
  ReplicaSetClient requireNativeNodes(String what);

  /** The reason to give for a call that times out now. */
  String timeoutCause();

  void close();
}
