package io.quorate.bench.paxos;

/** The events of a stream. They belong to the loop. */
interface StreamListener<M> {
  void onMessage(M message);

  /** The outlet that goes the other way has become ready. */
  void onReady();

  /** Messages may have been lost, in either direction. */
  void onBroken();
}
