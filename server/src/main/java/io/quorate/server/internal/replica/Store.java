package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Cell;
import java.util.Map;
import java.util.function.Predicate;

/** A replica's disk. It is called on the loop. */
public interface Store {
  /** The stored cell, or {@link Cell#EMPTY}. Never called for a cell that is being written. */
  Cell read(CellKey key);

  /** The stored floor. */
  long floor();

  /** Shows the visitor the cells of one kind, in byte order from the first, while it says true. */
  void scan(CellKey first, Predicate<Glimpse> visitor);

  /**
   * Stores the cells and the floor with one sync, and then runs the callback on the loop. An empty
   * cell is deleted. If the disk fails, the callback never runs. There is one write at a time.
   */
  void write(Map<CellKey, Cell> cells, long floor, Runnable onDurable);
}
