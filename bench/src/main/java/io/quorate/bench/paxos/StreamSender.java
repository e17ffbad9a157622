package io.quorate.bench.paxos;

/**
 * The sending end of a stream. It never blocks or throws, and none of its methods calls the
 * stream's listener.
 */
interface StreamSender<M> {
  /** Whether a message would go out, rather than pile up. */
  boolean isReady();

  /** Sends the message. It is lost if the stream is broken, or breaks before it arrives. */
  void send(M message);

  /** Drops the message if the stream is not ready. */
  default void offer(M message) {
    if (isReady()) {
      send(message);
    }
  }
}
