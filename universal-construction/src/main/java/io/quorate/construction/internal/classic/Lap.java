package io.quorate.construction.internal.classic;

import io.quorate.primitives.Codec;
import io.quorate.primitives.RegisterCodecs;

/**
 * One consensus in the series that orders an object's updates.
 *
 * @param number its place in the series, from 1
 * @param slot which of the recycled consensus objects it uses
 */
record Lap(long number, int slot) {
  /** Stands for the last lap left by a process that has not left any. */
  static final Lap NONE = new Lap(0, 0);

  static final Codec<Lap> CODEC =
      RegisterCodecs.pair(
          RegisterCodecs.LONG, Lap::number, RegisterCodecs.INT, Lap::slot, Lap::new);
}
