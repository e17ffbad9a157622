package io.quorate.server.internal.replica;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A run of stored cells of one kind, in the byte order of their names. It has every cell that was
 * acknowledged, and may miss those that wait for the disk.
 *
 * @param more whether it stopped at a limit, and so before the end
 */
public record Page(List<Glimpse> cells, boolean more) {
  /** A name counts this often, so that a list of them fits a message. */
  private static final int NAME_WEIGHT = 3 * 8;

  /** How much a page may hold. Reading it keeps the loop from all other work. */
  public record Size(int cells, long bytes) {}

  static Page of(Store store, CellKey first, String after, Predicate<String> within, Size size) {
    class Collector implements Predicate<Glimpse> {
      final List<Glimpse> cells = new ArrayList<>();
      long bytes;
      boolean more;

      @Override
      public boolean test(Glimpse cell) {
        if (cell.name().equals(after)) {
          return true;
        }
        if (!within.test(cell.name())) {
          return false;
        }
        more = cells.size() == size.cells() || bytes >= size.bytes();
        bytes += cell.bytes() + (long) NAME_WEIGHT * cell.name().length();
        return !more && cells.add(cell);
      }
    }
    Collector collector = new Collector();
    store.scan(first, collector);
    return new Page(collector.cells, collector.more);
  }

  /** Where the next page goes on. Only for a page that has more behind it. */
  public String last() {
    return cells.get(cells.size() - 1).name();
  }
}
