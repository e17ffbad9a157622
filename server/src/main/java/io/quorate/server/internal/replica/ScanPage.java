package io.quorate.server.internal.replica;

import java.util.ArrayList;
import java.util.List;

/**
 * A run of stored cells of one kind, in the byte order of their names. It has every cell that was
 * acknowledged, and may miss those that wait for the disk.
 *
 * @param more whether it stopped at a limit, and so before the end
 */
public record ScanPage(List<ScanEntry> cells, boolean more) {
  /** Each character of a name counts as this many bytes, so that a page's names fit a message. */
  private static final int NAME_WEIGHT = 3 * 8;

  /** How much a page may hold. Reading it keeps the loop from all other work. */
  public record Size(int cells, long bytes) {}

  /** Collects the cells that a store finds, in their order. */
  public static final class Builder {
    private final Size size;
    private final List<ScanEntry> cells = new ArrayList<>();
    private long bytes;
    private boolean more;

    public Builder(Size size) {
      this.size = size;
    }

    /** Returns false, and leaves the cell to the next page, if this one is full. */
    public boolean add(ScanEntry cell) {
      more = cells.size() == size.cells() || bytes >= size.bytes();
      bytes += cell.bytes() + (long) NAME_WEIGHT * cell.name().length();
      return !more && cells.add(cell);
    }

    public ScanPage build() {
      return new ScanPage(cells, more);
    }
  }

  /** The name after which the next page starts. Call it only if {@link #more} is true. */
  public String last() {
    return cells.get(cells.size() - 1).name();
  }
}
