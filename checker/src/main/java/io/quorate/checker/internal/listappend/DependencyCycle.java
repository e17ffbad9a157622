package io.quorate.checker.internal.listappend;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** Dependencies of which each ends where the next begins, and the last where the first begins. */
record DependencyCycle(List<Dependency> dependencies) {
  /**
   * Joins neighbours wherever one dependency says as much. The graph connects only adjacent appends
   * to a key, so a cycle may otherwise walk through a whole list.
   */
  DependencyCycle shortened() {
    Deque<Dependency> ring = new ArrayDeque<>(dependencies);
    int unjoined = 0;
    while (ring.size() > 2 && unjoined < ring.size()) {
      Dependency first = ring.removeFirst();
      Optional<Dependency> joined = first.joinedWith(ring.getFirst());
      if (joined.isPresent()) {
        ring.removeFirst();
        ring.addFirst(joined.get());
        ring.addFirst(ring.removeLast()); // The one before may now join it too.
        unjoined = 0;
      } else {
        ring.addLast(first);
        unjoined++;
      }
    }
    return new DependencyCycle(List.copyOf(ring));
  }

  /** Names and explains the cycle, beginning with the transaction that is first in the history. */
  Anomaly toAnomaly() {
    List<Dependency> ring = new ArrayList<>(dependencies);
    Dependency earliest = Collections.min(ring, Comparator.comparingInt(one -> one.from().index()));
    Collections.rotate(ring, -ring.indexOf(earliest));
    List<Anomaly.Link> links = new ArrayList<>();
    for (int i = 0; i < ring.size(); i++) {
      String reason = ring.get(i).explain(Anomaly.label(i), Anomaly.label((i + 1) % ring.size()));
      links.add(new Anomaly.Link(ring.get(i).kind(), reason));
    }
    String summary =
        "each of these " + ring.size() + " transactions must come before the next, in a cycle";
    return new Anomaly(type(), summary, ring.stream().map(Dependency::from).toList(), links);
  }

  private AnomalyType type() {
    long missedAppends = count(DependencyKind.READ_WRITE);
    if (missedAppends > 0) {
      return missedAppends == 1 ? AnomalyType.G_SINGLE : AnomalyType.G2_ITEM;
    }
    return count(DependencyKind.WRITE_READ) > 0 ? AnomalyType.G1C : AnomalyType.G0;
  }

  private long count(DependencyKind kind) {
    return dependencies.stream().filter(dependency -> dependency.kind() == kind).count();
  }
}
