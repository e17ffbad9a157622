package io.quorate.construction.internal.cell;

import io.quorate.construction.internal.loop.Cancellable;
import java.util.function.Consumer;

/** Sends exchanges to a majority of the replicas. This is all that a protocol sees of them. */
public interface QuorumClient {
  /**
   * Sends the exchange, and again as often as needed, until a majority has answered, or has found
   * that we lack the right. A callback runs on the loop, never within this call. An exchange that
   * is cancelled or refused may still be performed.
   */
  Cancellable send(Exchange exchange, Consumer<QuorumReply> onMajority, Consumer<String> onRefused);

  /**
   * Has a node make a linearizable read, for a participant that was refused a write-back. An object
   * comes as its header, and then the bytes of its state.
   */
  Cancellable readThrough(
      CellKind kind, String name, Consumer<Cell> then, Consumer<String> onRefused);

  /** A guess at whether a majority would answer now. Safety never rests on it. */
  boolean seemsReachable();

  /** How long a majority has lately taken to answer. */
  long roundTripNanos();
}
