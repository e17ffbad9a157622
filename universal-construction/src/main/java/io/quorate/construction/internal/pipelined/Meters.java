package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Outcome;
import java.util.Map;

/** Hears, on the loop, what a participant does. Nothing that it does depends on this. */
public interface Meters {
  Meters NONE = new Meters() {};

  /** The kinds of operation that are measured apart. */
  enum Kind {
    READ,
    UPDATE,
    REGISTER_READ,
    REGISTER_WRITE,
    LIST,
    /** What takes several of the above, or waits for other clients. */
    OTHER
  }

  /** A user's call has ended. One that found no room is reported on the user's thread. */
  default void ended(Kind kind, Outcome<?> outcome, long nanos) {}

  /** A batch is about to be answered. An update takes one round trip if and only if it is warm. */
  default void settled(Kind kind, int calls, int roundTrips) {}

  /** A register's read or write is about to be answered. */
  default void accessed(Kind kind, int roundTrips) {}

  /** A higher ticket has overtaken ours. */
  default void lostRound() {}

  /** Tells, by id, whether each present member's vote is in reach. Empty once the client closes. */
  default void members(Map<String, Boolean> up) {}
}
