package io.quorate.client.internal.call;

import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.pipelined.Participant;

/** Where a client's cells are kept. Unless a method says otherwise, it belongs to the loop. */
public interface Backend {
  QuorumClient quorum();

  /** Meets the client's participant, once, before anything is sent. Returns its watches. */
  WatchService openWatches(Participant participant);

  /**
   * Quorate's own nodes, for what takes more than cells. Any thread may call this.
   *
   * @param what needs them, for the message
   * @throws UnsupportedOperationException if this back end has none
   */
  ReplicaSetClient requireNativeNodes(String what);

  /** Why a call would time out now. */
  String timeoutCause();

  void close();
}
