package io.quorate.primitives.consensus;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Memory;
import java.util.List;
import java.util.Map;

/**
 * Consensus for two processes from (2,3)-assignment, which writes two of three cells at once.
 * Registers cannot solve consensus wait-free, so this shows that they cannot implement such an
 * assignment wait-free either, although they can read many cells at once.
 *
 * <p>Wait-free if the assignment is, in at most six steps. Source: Herlihy, <i>Wait-Free
 * Synchronization</i>.
 *
 * @param <T> the type of the values
 */
public final class AssignmentConsensus<T> extends TwoProcessConsensus<T> {
  private static final int EMPTY = -1;

  /** The three cells before either process proposes. */
  public static final List<Integer> INITIAL = List.of(EMPTY, EMPTY, EMPTY);

  private final MultipleAssignment<Integer> cells;

  /** Opens the consensus for process 0 or 1, on cells that started as {@link #INITIAL}. */
  public AssignmentConsensus(
      Memory memory, Codec<T> codec, MultipleAssignment<Integer> cells, int process) {
    super(memory, codec, process);
    this.cells = cells;
  }

  @Override
  boolean comesFirst(int process) {
    cells.assign(Map.of(process, process, process + 1, process));
    int other = cells.read((process + 2) % 3);
    // Both write the middle cell, so it names the one that came second.
    return other == EMPTY || other == cells.read(1);
  }
}
