package io.quorate.primitives.consensus;

import static java.util.Objects.requireNonNull;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import java.util.Optional;

/**
 * An adopt-commit object, under the paper's name for it. It is one round of agreement: each caller
 * proposes a value, and either commits or adopts one.
 *
 * <ul>
 *   <li><b>Validity.</b> The value was proposed.
 *   <li><b>Coherence.</b> If one process commits a value, all adopt or commit that value.
 *   <li><b>Solo convergence.</b> A process that returns before any other has called commits its own
 *       value.
 *   <li><b>Continuation.</b> A process that calls after another has returned gets a value that was
 *       proposed before its call.
 * </ul>
 *
 * <p>Wait-free, in at most seven steps on four registers. Threads may share an instance. Source:
 * Sutra, Rivière and Felber, <i>Construction universelle d'objets partagés sans connaissance des
 * participants</i>.
 *
 * @param <T> the type of the values
 */
public final class Grafarius<T> {
  /** A value that was committed, or else adopted. */
  public record Outcome<T>(T value, boolean committed) {}

  private final Splitter splitter;
  private final Register<Boolean> collision;
  private final Register<Optional<T>> decision;

  /** Opens the grafarius that lives in {@code memory}. */
  public Grafarius(Memory memory, Codec<T> codec) {
    splitter = new Splitter(memory.scope("s"));
    collision = memory.register("c", false, RegisterCodecs.BOOLEAN);
    decision = memory.register("d", Optional.empty(), RegisterCodecs.optional(codec));
  }

  /** Proposes a value. No two callers may have the same identity. */
  public Outcome<T> adoptCommit(long identity, T value) {
    requireNonNull(value, "cannot propose null");
    // The winner writes d and reads c; a loser writes c and reads d. One of them sees the other.
    if (splitter.split(identity) == Splitter.Direction.STOP) {
      decision.write(Optional.of(value));
      return new Outcome<>(value, !collision.read());
    }
    collision.write(true);
    Optional<T> earlier = decision.read();
    if (earlier.isEmpty()) {
      decision.write(Optional.of(value));
    }
    return new Outcome<>(earlier.orElse(value), false);
  }
}
