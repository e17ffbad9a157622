package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Cell;
import java.util.Map;

/** A replica's disk. It is called on the loop. */
public interface Store {
  /** The stored cell, or {@link Cell#EMPTY}. Never called for a cell that is being written. */
  Cell read(CellKey key);

  /** The stored floor. */
  long floor();

  /**
   * Shows the visitor the names of proposals, in byte order, from {@code first} on, until it
   * returns false.
   */
  void scanProposals(String first, ProposalVisitor visitor);

  /**
   * Stores the cells with one sync, and then runs the callback on the loop. If the disk fails, the
   * callback never runs. There is one write at a time.
   */
  void write(Map<CellKey, Cell> cells, Runnable onDurable);

  /** Sees a proposal's name and size. */
  interface ProposalVisitor {
    boolean visit(String name, int bytes);
  }
}
