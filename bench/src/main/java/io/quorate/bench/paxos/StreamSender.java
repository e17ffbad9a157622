package io.quorate.bench.paxos;

/** The sending end of a stream. It never blocks or throws, and no event fires within a method. */
interface StreamSender<M> {
  /** Whether a message would go out, rather than pile up. */
  boolean isReady();

  /** The message is lost if the stream is, or becomes, broken. */
  void send(M message);

  /** Drops the message if the stream is not ready. */
  default void offer(M message) {
    if (isReady()) {
      send(message);
    }
  }
}
