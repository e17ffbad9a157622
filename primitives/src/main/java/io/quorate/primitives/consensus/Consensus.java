package io.quorate.primitives.consensus;

import static java.util.Objects.requireNonNull;

/**
 * One process's handle on a one-shot agreement. All who return from {@link #propose} get the same
 * value (<b>agreement</b>), and one of them, or a process that crashed, proposed it
 * (<b>validity</b>).
 *
 * @param <T> the type of the values
 */
public abstract sealed class Consensus<T>
    permits RacingConsensus, TwoProcessConsensus, CompareAndSetConsensus {
  private boolean proposed;

  Consensus() {}

  /**
   * Proposes a value, and returns the one decided.
   *
   * @throws IllegalStateException if this process has proposed before
   */
  public final T propose(T value) {
    requireNonNull(value, "cannot propose null");
    if (proposed) {
      throw new IllegalStateException("consensus is one-shot, and this process has proposed");
    }
    proposed = true;
    return decide(value);
  }

  abstract T decide(T proposal);
}
