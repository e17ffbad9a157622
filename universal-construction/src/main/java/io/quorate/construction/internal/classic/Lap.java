package io.quorate.construction.internal.classic;

import io.quorate.primitives.Codec;
import io.quorate.primitives.RegisterCodecs;

/**
 * One consensus of the racing.
 *
 * @param number its place in the series, from 1
 * @param slot which of the recycled consensus objects it uses
 */
record Lap(long number, int slot) {
  /** What a process has left before it has been in any lap. */
  static final Lap NONE = new Lap(0, 0);

  static final Codec<Lap> CODEC =
      RegisterCodecs.pair(
          RegisterCodecs.LONG, Lap::number, RegisterCodecs.INT, Lap::slot, Lap::new);
}
