package io.quorate.construction.internal.call;

import java.util.Map;

/**
 * Is told, on the loop, what a client does, so that it can be measured. No protocol depends on it.
 */
public interface ClientMetrics {
  ClientMetrics NONE = new ClientMetrics() {};

  /** The kinds of operation that are measured apart. */
  enum Kind {
    READ,
    UPDATE,
    REGISTER_READ,
    REGISTER_WRITE,
    LIST,
    /** A call that takes several of the above, or waits for other clients. */
    OTHER
  }

  /** A user's call has ended. One that found no room is reported on the user's thread. */
  default void onCallEnded(Kind kind, Outcome<?> outcome, long nanos) {}

  /**
   * A batch that went directly is about to be answered. An update takes one round trip if and only
   * if it is warm.
   */
  default void onBatchCompleted(Kind kind, int calls, int roundTrips) {}

  /** So many calls on one object are about to be answered, by way of a helper or directly. */
  default void onCallsRouted(int calls, boolean helped) {}

  /** A helper has fallen silent during a batch, and the next one or this client goes on with it. */
  default void onTakeOver() {}

  /** A helper has granted a turn, so long after it was asked for. */
  default void onTurnGranted(long waitNanos) {}

  /** A register's read or write is about to be answered. */
  default void onRegisterAccessed(Kind kind, int roundTrips) {}

  /** A higher ticket has overtaken ours. */
  default void onRoundLost() {}

  /** Tells, by id, whether each present member's vote is in reach. Empty once the client closes. */
  default void onMembers(Map<String, Boolean> up) {}
}
