package io.quorate.construction.internal.type.queue;

import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/** The sealed segments that consumers have passed, on their way to being deleted. */
final class SegmentGcState {
  private static final int MAX_PENDING_DELETES = 64;

  /** Invariant: each segment under this number is in one of the two lists, or has been deleted. */
  private long checkedUpTo;

  /** Kept because they hold a claimed item. */
  private final List<Long> referenced;

  /** Given up for good, and perhaps not yet deleted. */
  private final List<Long> pendingDelete;

  SegmentGcState() {
    this(0, new ArrayList<>(), new ArrayList<>());
  }

  private SegmentGcState(long checkedUpTo, List<Long> referenced, List<Long> pendingDelete) {
    this.checkedUpTo = checkedUpTo;
    this.referenced = referenced;
    this.pendingDelete = pendingDelete;
  }

  /** Whether the segment may still be read. Once this is false for a segment, it stays false. */
  boolean keeps(long segment) {
    return segment >= checkedUpTo || referenced.contains(segment);
  }

  /** Keeps a new segment that lies before all others, for an item that is about to be put back. */
  void keep(long segment) {
    referenced.add(segment);
  }

  List<Long> pendingDelete() {
    return pendingDelete;
  }

  boolean areGoneUpTo(long end) {
    return checkedUpTo == end && referenced.isEmpty() && pendingDelete.isEmpty();
  }

  /**
   * Lists the segments under the end for deletion, unless they are in use. The referenced ones are
   * checked first, so that they never outnumber the claimed items.
   */
  void collect(long end, Set<Long> inUse) {
    for (Iterator<Long> each = referenced.iterator(); each.hasNext() && hasRoom(); ) {
      Long segment = each.next();
      if (!inUse.contains(segment)) {
        each.remove();
        pendingDelete.add(segment);
      }
    }
    for (; checkedUpTo < end && hasRoom(); checkedUpTo++) {
      (inUse.contains(checkedUpTo) ? referenced : pendingDelete).add(checkedUpTo);
    }
  }

  void markDeleted(List<Long> deleted) {
    pendingDelete.removeAll(deleted);
  }

  private boolean hasRoom() {
    return pendingDelete.size() < MAX_PENDING_DELETES;
  }

  void write(BinaryWriter out) {
    out.putLong(checkedUpTo).putLongs(referenced).putLongs(pendingDelete);
  }

  static SegmentGcState read(BinaryReader in) {
    return new SegmentGcState(
        in.getLong(), in.getAll(BinaryReader::getLong), in.getAll(BinaryReader::getLong));
  }
}
