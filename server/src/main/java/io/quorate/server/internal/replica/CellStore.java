package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.loop.Cancellable;
import java.util.Map;
import java.util.function.Consumer;

/** A replica's disk. It is called on the loop. */
public interface CellStore {
  /** The stored cell, or {@link Cell#EMPTY}. Never called for a cell that is being written. */
  Cell read(CellKey key);

  /** The stored floor. */
  long floor();

  /**
   * Reads a page, and passes it on within this call if that is quick. A scan that runs into many
   * deleted cells goes on elsewhere, and passes the page on later, on the loop. If the disk fails,
   * the callback never runs.
   *
   * @return keeps the callback from running; {@link Cancellable#NOTHING} if it has run
   */
  Cancellable scan(ScanRequest scan, Consumer<ScanPage> then);

  /** Keeps the stored cells as they are now. Never called during a write. */
  CellSnapshot snapshot();

  /** Hears that the next write makes about so many stored bytes useless. */
  default void countGarbage(long bytes) {}

  /**
   * Stores the cells and the floor with one sync, and then runs the callback on the loop. An empty
   * cell is deleted. If the disk fails, the callback never runs. There is one write at a time.
   */
  void write(Map<CellKey, Cell> cells, long floor, Runnable onDurable);
}
