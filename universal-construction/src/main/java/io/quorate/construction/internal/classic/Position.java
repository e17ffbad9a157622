package io.quorate.construction.internal.classic;

import io.quorate.primitives.Codec;
import io.quorate.primitives.RegisterCodecs;

/**
 * What a process publishes in the racing.
 *
 * @param left the last lap that it has left
 * @param pin the slot of the lap after that one, which the process may be writing to
 */
record Position(Lap left, int pin) {
  static final int UNPINNED = -1;

  static final Codec<Position> CODEC =
      RegisterCodecs.pair(
          Lap.CODEC, Position::left, RegisterCodecs.INT, Position::pin, Position::new);

  Lap pinnedLap() {
    return new Lap(left.number() + 1, pin);
  }

  Position unpinned() {
    return new Position(left, UNPINNED);
  }
}
