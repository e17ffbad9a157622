package io.quorate.construction.internal.queue;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The work on other objects that a root waits for.
 *
 * @param unsealed its closed segments, oldest first
 * @param doomed the numbers of the segments to delete
 */
record Chores(long life, List<Segment> unsealed, List<Long> doomed) {
  boolean isEmpty() {
    return unsealed.isEmpty() && doomed.isEmpty();
  }

  /** The segments that there is work on. */
  Set<SegmentId> ids() {
    Set<SegmentId> ids = new LinkedHashSet<>();
    unsealed.forEach(segment -> ids.add(segment.id()));
    doomed.forEach(number -> ids.add(new SegmentId(life, number)));
    return ids;
  }
}
