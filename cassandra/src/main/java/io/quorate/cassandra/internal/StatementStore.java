package io.quorate.cassandra.internal;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Step;
import java.util.function.Consumer;

/**
 * Cells that are read and written one statement at a time. The construction needs three things:
 *
 * <ol>
 *   <li>A cell keeps the highest stamp that has reached it, in whatever order writes arrive.
 *   <li>Once a write is done, every read that starts later finds that stamp or a higher one.
 *   <li>So it is once a read is done: what it returned is on a quorum, like a write that is done.
 * </ol>
 *
 * <p>Nothing else orders two statements. One that has failed may still take effect, at any time.
 */
public interface StatementStore {
  /**
   * Runs one statement, and answers exactly once, on any thread. A read is done with the cell that
   * it found, and a write with the one that it was given. It is denied if the role lacks a right,
   * and not applied if Cassandra refuses it for another reason that sending it again will not
   * change. Otherwise it is unknown.
   */
  void perform(String name, Step step, Consumer<Outcome<Cell>> then);
}
