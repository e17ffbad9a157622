package io.quorate.construction.internal.cell;

import java.util.List;

/** The answers of a majority to one exchange. A read is named by its place among the reads. */
public record QuorumReply(List<Reply> all) {
  /** The cell with the highest stamp that the given read found. */
  public Cell highest(int read) {
    Cell highest = Cell.EMPTY;
    for (Reply reply : all) {
      Cell cell = reply.cells().get(read);
      if (cell.stamp().isAbove(highest.stamp())) {
        highest = cell;
      }
    }
    return highest;
  }

  /** Whether the given read found the same cell everywhere. */
  public boolean agreeOn(int read) {
    Stamp first = all.get(0).cells().get(read).stamp();
    for (Reply reply : all) {
      if (reply.cells().get(read).stamp().compareTo(first) != 0) {
        return false;
      }
    }
    return true;
  }

  public long highestFloor() {
    return all.stream().mapToLong(Reply::floor).max().orElse(0);
  }
}
