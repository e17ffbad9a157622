package io.quorate.construction.internal.maintenance;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.SegmentId;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What a node does for one queue, in case its users do not: it has the leases timed, finishes the
 * work on segments that a dead client left, and deletes orphans. An orphan is a segment that a slow
 * client sealed after the queue had stopped keeping it.
 */
public final class QueueMaintenance {
  private static final int MAX_ORPHANS_AT_ONCE = 64;

  private final String queue;
  private final BackgroundCalls calls;
  private final SegmentMaintainer segments;
  private final LeaseReaper leases;

  /** Segments that this node has stored, and has not yet checked against the root. */
  private final Set<SegmentId> orphanCandidates = new LinkedHashSet<>();

  private Set<SegmentId> workAtLastVisit = Set.of();
  private boolean leasesAreTimed = true;

  public QueueMaintenance(
      String queue, BackgroundCalls calls, SegmentMaintainer segments, LeaseReaper leases) {
    this.queue = queue;
    this.calls = calls;
    this.segments = segments;
    this.leases = leases;
  }

  public void addOrphanCandidate(SegmentId segment) {
    orphanCandidates.add(segment);
  }

  /** The number of segments that it keeps track of. */
  public int size() {
    return orphanCandidates.size() + workAtLastVisit.size();
  }

  /** Whether it has more to do even if the queue does not change. */
  public boolean needsAnotherVisit() {
    return size() > 0 || !leasesAreTimed;
  }

  /** Reads the root from a majority, and does the work that it shows. */
  public void visit(Consumer<Outcome<?>> then) {
    // A segment is written only after it was closed, so a read that starts later knows of it. One
    // that started earlier could miss a whole new generation of the queue.
    List<SegmentId> candidates = List.copyOf(orphanCandidates);
    calls.run(
        queue,
        Command.READ_STATE,
        outcome -> outcome.match(state -> onRead(state, candidates, then), then::accept));
  }

  private void onRead(ObjectState state, List<SegmentId> candidates, Consumer<Outcome<?>> then) {
    leasesAreTimed = leases.observe(queue, state);
    // A root that cannot be read may still need its segments, so this visit fails.
    Outcome.of(() -> QueueState.decodeIfQueue(state))
        .match(root -> maintain(root, candidates, then), then::accept);
  }

  private void maintain(QueueState root, List<SegmentId> candidates, Consumer<Outcome<?>> then) {
    // Whoever made the work is usually doing it. The node steps in if it is still there next time.
    if (!Collections.disjoint(workAtLastVisit, root.pendingWork().ids())) {
      segments.sealAndDelete(queue, root, outcome -> {});
    }
    workAtLastVisit = root.pendingWork().ids();
    candidates.stream().filter(root::keeps).forEach(orphanCandidates::remove);
    List<SegmentId> orphans =
        candidates.stream().filter(id -> !root.keeps(id)).limit(MAX_ORPHANS_AT_ONCE).toList();
    // They are removed before the deletion, so that one which is sealed again meanwhile comes back.
    orphans.forEach(orphanCandidates::remove);
    segments.deleteOrphans(
        queue,
        orphans,
        outcome -> {
          if (!outcome.isSuccess()) {
            orphanCandidates.addAll(orphans);
          }
          then.accept(outcome);
        });
  }
}
