package io.quorate.construction.internal.type.queue;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The segments that a queue's root lists as having to be sealed or deleted.
 *
 * @param unsealed its closed segments, oldest first
 * @param pendingDelete the numbers of the segments to delete
 */
public record PendingSegmentWork(
    long generation, List<Segment> unsealed, List<Long> pendingDelete) {
  public boolean isEmpty() {
    return unsealed.isEmpty() && pendingDelete.isEmpty();
  }

  /** The segments that there is work on. */
  public Set<SegmentId> ids() {
    Set<SegmentId> ids = new LinkedHashSet<>();
    unsealed.forEach(segment -> ids.add(segment.id()));
    pendingDelete.forEach(number -> ids.add(new SegmentId(generation, number)));
    return ids;
  }
}
