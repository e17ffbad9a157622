package io.quorate.primitives.explorer;

import java.util.Arrays;

/** The state of the whole system. Its arrays never change, and configurations share them. */
final class Configuration {
  final int[] memory;
  final LocalState[] locals;

  /** For each process, the number of the list that tells what had returned as its calls began. */
  final int[] callStarts;

  /** One bit for each process that has taken a step. */
  final long started;

  final int constrainedCrashes;

  Configuration(
      int[] memory, LocalState[] locals, int[] callStarts, long started, int constrainedCrashes) {
    this.memory = memory;
    this.locals = locals;
    this.callStarts = callStarts;
    this.started = started;
    this.constrainedCrashes = constrainedCrashes;
  }

  int contention() {
    return Long.bitCount(started);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Configuration that
        && started == that.started
        && constrainedCrashes == that.constrainedCrashes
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
