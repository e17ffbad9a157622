package io.quorate.primitives.consensus;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;

/**
 * Broken on purpose: a {@link Racing} that publishes the lap entered, as the paper's prose has it.
 */
final class EagerRacing {
  private final AdaptiveCollect<Integer> lapsEntered;
  private int lap = -1;

  EagerRacing(Memory memory, long identity) {
    lapsEntered = new AdaptiveCollect<>(memory, RegisterCodecs.INT, identity);
  }

  int enter() {
    lap = lapsEntered.collect().stream().reduce(lap + 1, Math::max);
    lapsEntered.store(lap);
    return lap;
  }
}
