package io.quorate.construction.internal.maintenance;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.VisibilityLease;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Times the leases of one queue on one monotonic clock. A lease is overdue once this observer has
 * seen it unrenewed for its whole length. It is shown committed roots only, so it begins to count
 * after the holder asked for the renewal, and never ends a lease before the holder expects.
 */
final class LeaseDeadlines {
  /** When each renewal will be overdue. */
  private Map<Long, Long> due = new LinkedHashMap<>();

  void observe(QueueState committed, long now) {
    Map<Long, Long> next = new LinkedHashMap<>();
    for (VisibilityLease lease : committed.leases()) {
      next.put(lease.renewal(), due.getOrDefault(lease.renewal(), now + lease.nanos()));
    }
    due = next;
  }

  Set<Long> overdue(long now) {
    Set<Long> overdue = new LinkedHashSet<>(due.keySet());
    overdue.removeIf(renewal -> requireNonNull(due.get(renewal)) - now > 0);
    return overdue;
  }

  /** The time until the first lease is overdue, if there is any. */
  OptionalLong nanosLeft(long now) {
    return due.values().stream().mapToLong(time -> Math.max(0, time - now)).min();
  }

  int size() {
    return due.size();
  }
}
