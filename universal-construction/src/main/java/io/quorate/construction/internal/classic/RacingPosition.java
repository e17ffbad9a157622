package io.quorate.construction.internal.classic;

import static io.quorate.primitives.RegisterCodecs.INT;
import static io.quorate.primitives.RegisterCodecs.pair;

import io.quorate.primitives.Codec;

/**
 * What a process publishes in the racing: how far it has got, and which slot must not be reused.
 *
 * @param left the last lap that it has left
 * @param pin the slot of the lap after that one, which the process may be writing to
 */
record RacingPosition(Lap left, int pin) {
  static final int UNPINNED = -1;

  static final Codec<RacingPosition> CODEC =
      pair(Lap.CODEC, RacingPosition::left, INT, RacingPosition::pin, RacingPosition::new);

  Lap pinnedLap() {
    return new Lap(left.number() + 1, pin);
  }

  RacingPosition unpinned() {
    return new RacingPosition(left, UNPINNED);
  }
}
