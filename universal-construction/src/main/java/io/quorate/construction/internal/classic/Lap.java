package io.quorate.construction.internal.classic;

import static io.quorate.primitives.RegisterCodecs.INT;
import static io.quorate.primitives.RegisterCodecs.LONG;
import static io.quorate.primitives.RegisterCodecs.pair;

import io.quorate.primitives.Codec;

/**
 * One consensus in the series that orders an object's updates.
 *
 * @param number its place in the series, from 1
 * @param slot which of the recycled consensus objects it uses
 */
record Lap(long number, int slot) {
  /** Stands for the last lap left by a process that has not left any. */
  static final Lap NONE = new Lap(0, 0);

  static final Codec<Lap> CODEC = pair(LONG, Lap::number, INT, Lap::slot, Lap::new);
}
