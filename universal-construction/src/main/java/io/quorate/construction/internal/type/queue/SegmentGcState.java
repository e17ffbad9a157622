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

  /** Each segment under this number lingers, is doomed, or is gone. */
  private long checkedUpTo;

  /** Kept for the sake of a loan. */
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

  /** Once false, it stays false. */
  boolean keeps(long segment) {
    return segment >= checkedUpTo || referenced.contains(segment);
  }

  /** Keeps a new segment that lies before all others, for a loan that is about to be added. */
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
   * Dooms segments under the end. Those that linger go first, so they never outnumber the loans.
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
