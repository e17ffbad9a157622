package io.quorate.client.internal;

import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.construction.internal.cell.Quorum;
import io.quorate.construction.internal.pipelined.Participant;

/** Where a client's cells are kept. Unless a method says otherwise, it belongs to the loop. */
public interface Backend {
  Quorum quorum();

  /** Meets the client's participant, once, before anything is sent. Returns its watches. */
  Watches serve(Participant participant);

  /**
   * Quorate's own nodes, for what takes more than cells. Any thread may call this.
   *
   * @param what needs them, for the message
   * @throws UnsupportedOperationException if this back end has none
   */
  Replicas replicasFor(String what);

  /** Why a call would time out now. */
  String timeoutCause();

  void close();
}
