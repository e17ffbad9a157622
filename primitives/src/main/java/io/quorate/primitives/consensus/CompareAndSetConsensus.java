package io.quorate.primitives.consensus;

import org.jspecify.annotations.Nullable;

/**
 * Consensus for any number of processes from compare-and-set, whose consensus number is therefore
 * infinite.
 *
 * <p>Wait-free, in one step. Source: Herlihy, <i>Wait-Free Synchronization</i>.
 *
 * @param <T> the type of the values
 */
public final class CompareAndSetConsensus<T> extends Consensus<T> {
  /** A cell that starts as null. {@code AtomicReference::compareAndExchange} is one. */
  @FunctionalInterface
  public interface Cell<T> {
    /** In one step: returns the value, and replaces it if it is the one expected. */
    @Nullable T compareAndExchange(@Nullable T expected, T replacement);
  }

  private final Cell<T> cell;

  /** Opens the consensus for one process, on the cell that all share. */
  public CompareAndSetConsensus(Cell<T> cell) {
    this.cell = cell;
  }

  @Override
  T decide(T proposal) {
    T earlier = cell.compareAndExchange(null, proposal);
    return earlier == null ? proposal : earlier;
  }
}
