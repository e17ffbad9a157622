package io.quorate.primitives.consensus;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import java.util.Optional;
import java.util.function.IntSupplier;

/**
 * Consensus from registers, for any number of processes that nobody listed: a racing in which each
 * lap is a grafarius.
 *
 * <p>Obstruction-free. Registers allow no wait-free consensus, and some schedule keeps two
 * processes adopting for ever; random back-off makes that unlikely. A lone proposal takes 8 steps.
 * After contention among k processes, one that runs alone decides in O(k). Each lap uses four more
 * registers. Source: Sutra, Rivière and Felber, <i>Construction universelle d'objets partagés sans
 * connaissance des participants</i>.
 *
 * @param <T> the type of the values
 */
public final class RacingConsensus<T> extends Consensus<T> {
  private final Memory memory;
  private final Codec<T> codec;
  private final long identity;
  private final IntSupplier racing;
  private final Register<Optional<T>> decision;

  /** Opens the consensus in {@code memory} for one process. No other may have the same identity. */
  public RacingConsensus(Memory memory, Codec<T> codec, long identity) {
    this(memory, codec, identity, new Racing(memory.scope("racing"), identity)::enter);
  }

  RacingConsensus(Memory memory, Codec<T> codec, long identity, IntSupplier racing) {
    this.memory = memory;
    this.codec = codec;
    this.identity = identity;
    this.racing = racing;
    decision = memory.register("d", Optional.empty(), RegisterCodecs.optional(codec));
  }

  /** Returns the decision, in one step. It is there before any {@link #propose} returns. */
  public Optional<T> decision() {
    return decision.read();
  }

  /* Once a value is committed in a lap, everyone leaves that lap with it. So only that value is
   * carried into the next lap, and whoever jumps further adopts it too, by continuation. */
  @Override
  T decide(T proposal) {
    T value = proposal;
    for (int failures = 0; ; failures++) {
      Optional<T> decided = decision.read();
      if (decided.isPresent()) {
        return decided.get();
      }
      var grafarius = new Grafarius<>(memory.scope("lap/" + racing.getAsInt()), codec);
      Grafarius.Outcome<T> outcome = grafarius.adoptCommit(identity, value);
      value = outcome.value();
      if (outcome.committed()) {
        decision.write(Optional.of(value));
        return value;
      }
      memory.backOff(failures);
    }
  }
}
