package io.quorate.primitives.explorer;

import java.util.Arrays;

/** The state of the whole system. Its arrays never change, and configurations share them. */
final class Configuration {
  /** The process that took the last step, and how often a process was interrupted so far. */
  record Turn(int process, int preemptions) {
    static final int NOBODY = -1;
    static final Turn FIRST = new Turn(NOBODY, 0);
  }

  final int[] memory;
  final LocalState[] locals;

  /** For each process, the number of the list that tells what had returned as its calls began. */
  final int[] callStarts;

  /** One bit for each process that has taken a step. */
  final long started;

  final int constrainedCrashes;
  final Turn turn;

  Configuration(
      int[] memory,
      LocalState[] locals,
      int[] callStarts,
      long started,
      int constrainedCrashes,
      Turn turn) {
    this.memory = memory;
    this.locals = locals;
    this.callStarts = callStarts;
    this.started = started;
    this.constrainedCrashes = constrainedCrashes;
    this.turn = turn;
  }

  int contention() {
    return Long.bitCount(started);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Configuration that
        && started == that.started
        && constrainedCrashes == that.constrainedCrashes
        && turn.equals(that.turn)
        && Arrays.equals(locals, that.locals)
        && Arrays.equals(callStarts, that.callStarts)
        && Arrays.equals(memory, that.memory);
  }

  @Override
  public int hashCode() {
    return (Arrays.hashCode(locals) * 8191 + Arrays.hashCode(callStarts)) * 524_287
        + Arrays.hashCode(memory);
  }
}
