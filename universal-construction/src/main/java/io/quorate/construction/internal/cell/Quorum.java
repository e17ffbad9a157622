package io.quorate.construction.internal.cell;

import java.util.function.Consumer;

/** The replicas, as a protocol sees them. */
public interface Quorum {
  /**
   * Sends the exchange, and again as often as needed, until a majority has answered. The callback
   * runs on the loop, never within this call. A cancelled exchange may still be performed.
   */
  Cancellable send(Exchange exchange, Consumer<Replies> onMajority);

  /** A guess at whether a majority would answer now. Safety never rests on it. */
  boolean seemsReachable();

  /** How long a majority has lately taken to answer. */
  long roundTripNanos();
}
