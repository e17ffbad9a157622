package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import org.jspecify.annotations.Nullable;

/**
 * The cached cells of one name. They are kept together, so that an exchange finds them all in one
 * entry of the cache.
 */
@SuppressWarnings("EnumOrdinal") // An EnumMap would be one more object to fetch.
public final class CachedCells {
  private static final int KINDS = CellKind.values().length;
  private static final int OVERHEAD_BYTES = 160;

  static final CachedCells NONE = new CachedCells(new Cell[KINDS], OVERHEAD_BYTES);

  private final @Nullable Cell[] cells;
  private final int weight;

  private CachedCells(@Nullable Cell[] cells, int weight) {
    this.cells = cells;
    this.weight = weight;
  }

  /** Roughly the bytes that they take in memory, with the cache's entry. */
  public int weight() {
    return weight;
  }

  @Nullable Cell get(CellKind kind) {
    return cells[kind.ordinal()];
  }

  CachedCells with(CellKind kind, Cell cell) {
    @Nullable Cell[] next = cells.clone();
    next[kind.ordinal()] = cell;
    return new CachedCells(next, weight - weightOf(get(kind)) + weightOf(cell));
  }

  private static int weightOf(@Nullable Cell cell) {
    return cell == null ? 0 : OVERHEAD_BYTES + cell.value().length;
  }
}
