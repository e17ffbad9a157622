package io.quorate.bench.paxos;

/** The receiving end of a stream. All its methods are called on the loop. */
interface StreamListener<M> {
  void onMessage(M message);

  /** The {@link StreamSender} of the same stream can take messages again. */
  default void onReady() {}

  /** The stream has broken. Messages may have been lost, in either direction. */
  default void onBroken() {}
}
