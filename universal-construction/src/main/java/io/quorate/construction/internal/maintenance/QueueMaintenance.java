package io.quorate.construction.internal.maintenance;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.QueueType;
import io.quorate.construction.internal.type.queue.SegmentId;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;

/** What a node does for one queue, visit by visit, in case that its users do not. */
public final class QueueMaintenance {
  private static final int MAX_ORPHANS_AT_ONCE = 64;

  private final String queue;
  private final BackgroundCalls backgroundCalls;
  private final SegmentMaintainer segmentMaintainer;
  private final LeaseDeadlines deadlines = new LeaseDeadlines();

  /** Segments that were written, perhaps by a slow sealer after they had been freed. */
  private final Set<SegmentId> orphanCandidates = new LinkedHashSet<>();

  private Set<SegmentId> workAtLastVisit = Set.of();

  public QueueMaintenance(
      String queue, BackgroundCalls backgroundCalls, SegmentMaintainer segmentMaintainer) {
    this.queue = queue;
    this.backgroundCalls = backgroundCalls;
    this.segmentMaintainer = segmentMaintainer;
  }

  public void addOrphanCandidate(SegmentId segment) {
    orphanCandidates.add(segment);
  }

  /** The number of things that it keeps track of. */
  public int size() {
    return orphanCandidates.size() + deadlines.size() + workAtLastVisit.size();
  }

  /** The time until it has more to do, if it has, unless the queue changes. */
  public OptionalLong nanosToNextVisit() {
    return orphanCandidates.isEmpty() && workAtLastVisit.isEmpty()
        ? deadlines.nanosLeft(backgroundCalls.loop().nanoTime())
        : OptionalLong.of(0);
  }

  /** Reads the root, and does the work that it shows. */
  public void visit(Consumer<Outcome<?>> then) {
    // A segment is written only after it was closed, so a read that starts later knows of it. One
    // that started earlier could miss a whole new life of the queue.
    List<SegmentId> candidates = List.copyOf(orphanCandidates);
    backgroundCalls.run(
        queue,
        QueueType.read(),
        outcome -> {
          if (outcome instanceof Outcome.Success<QueueState> done) {
            act(done.result(), candidates, then);
          } else {
            then.accept(outcome);
          }
        });
  }

  private void act(QueueState root, List<SegmentId> candidates, Consumer<Outcome<?>> then) {
    long now = backgroundCalls.loop().nanoTime();
    deadlines.observe(root, now);
    candidates.stream().filter(root::keeps).forEach(orphanCandidates::remove);
    List<SegmentId> orphans =
        candidates.stream().filter(id -> !root.keeps(id)).limit(MAX_ORPHANS_AT_ONCE).toList();
    // Whoever made a chore is usually at it. Only one that is left lying is ours.
    boolean neglected = !Collections.disjoint(workAtLastVisit, root.pendingWork().ids());
    workAtLastVisit = root.pendingWork().ids();

    Set<Long> overdue = deadlines.overdue(now);
    Consumer<Outcome<?>> deleteOrphans =
        outcome -> {
          if (outcome instanceof Outcome.Success<?> && !orphans.isEmpty()) {
            deleteOrphans(orphans, then);
          } else {
            then.accept(outcome);
          }
        };
    if (neglected) {
      segmentMaintainer.sealAndDelete(queue, root, outcome -> {});
    }
    if (overdue.isEmpty()) {
      deleteOrphans.accept(new Outcome.Success<>(true));
    } else {
      backgroundCalls.run(queue, QueueType.expire(overdue), deleteOrphans::accept);
    }
  }

  private void deleteOrphans(List<SegmentId> orphans, Consumer<Outcome<?>> then) {
    // Now, and not afterwards: a sealer that writes one again meanwhile makes it a suspect again.
    orphans.forEach(orphanCandidates::remove);
    segmentMaintainer.deleteOrphans(
        queue,
        orphans,
        outcome -> {
          if (!(outcome instanceof Outcome.Success<?>)) {
            orphanCandidates.addAll(orphans);
          }
          then.accept(outcome);
        });
  }
}
