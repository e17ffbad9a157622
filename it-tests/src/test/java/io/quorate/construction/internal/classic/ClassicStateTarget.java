package io.quorate.construction.internal.classic;

import io.quorate.fuzz.FuzzTarget;
import io.quorate.primitives.Codec;
import io.quorate.primitives.RegisterCodecs;
import java.util.List;
import java.util.Optional;

/** Reads what a classic object's registers hold, with a state that uses every kind of codec. */
public final class ClassicStateTarget implements FuzzTarget {
  private static final Codec<LapDecision<List<Optional<Boolean>>>> CODEC =
      LapDecision.codec(RegisterCodecs.list(RegisterCodecs.optional(RegisterCodecs.BOOLEAN)));

  @Override
  public List<byte[]> seeds() {
    List<Optional<Boolean>> state = List.of(Optional.of(true), Optional.empty());
    return List.of(CODEC.encode(new LapDecision<>(new RacingPosition(new Lap(1, 2), 3), 4, state)));
  }

  @Override
  public boolean accepts(byte[] input) {
    try {
      return CODEC.decode(input) != null;
    } catch (IllegalArgumentException refused) {
      return false;
    }
  }
}
