package io.quorate.server.internal.maintenance;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.maintenance.LeaseReaper;
import io.quorate.construction.internal.maintenance.QueueMaintenance;
import io.quorate.construction.internal.maintenance.SegmentMaintainer;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.ObjectType;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.SegmentId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Decides when to run {@link QueueMaintenance} for which queue. It keeps track of the queues that
 * have leases or unfinished work on segments, and visits each until nothing is left to do. What is
 * on this node's disk only says where to look, and a visit acts on what it reads from a majority.
 */
final class QueueReaper {
  /** A busy queue is visited this often, so a lease may last that much longer than asked for. */
  private static final long VISIT_INTERVAL_NANOS = MILLISECONDS.toNanos(250);

  private static final int MAX_VISITS = 16;
  private static final int MAX_TRACKED_WEIGHT = 200_000;

  /** The weight of a queue itself. Each segment that it keeps track of adds one. */
  private static final int QUEUE_WEIGHT = 10;

  private final EventLoop loop;
  private final BackgroundCalls backgroundCalls;
  private final SegmentMaintainer segmentMaintainer;
  private final Map<String, TrackedQueue> queues = new HashMap<>();
  private final Deque<TrackedQueue> due = new ArrayDeque<>();
  private final LeaseReaper leases;
  private int visits;
  private int trackedWeight;

  QueueReaper(BackgroundCalls backgroundCalls, LeaseReaper leases) {
    this.loop = backgroundCalls.loop();
    this.leases = leases;
    this.backgroundCalls = backgroundCalls;
    this.segmentMaintainer = new SegmentMaintainer(backgroundCalls);
  }

  /** Hears of a queue's root or segment on this disk. Returns false if there is no room for it. */
  boolean onObject(String name, ObjectState state) {
    if (ObjectTypes.of(state).layout() == ObjectType.Layout.PART) {
      SegmentId segment = SegmentId.of(name);
      return segment == null || track(SegmentId.queueOf(name), segment);
    }
    TrackedQueue tracked = queues.get(name);
    if (tracked != null) {
      tracked.onChange();
      return true;
    }
    return QueueState.decodeOrEmpty(state).isIdle() || track(name, null);
  }

  private boolean track(String queue, @Nullable SegmentId orphanCandidate) {
    if (trackedWeight >= MAX_TRACKED_WEIGHT) {
      return false;
    }
    TrackedQueue tracked = queues.computeIfAbsent(queue, TrackedQueue::new);
    if (orphanCandidate != null) {
      tracked.maintenance.addOrphanCandidate(orphanCandidate);
    }
    tracked.updateWeight();
    tracked.onChange();
    return true;
  }

  private void startVisits() {
    while (visits < MAX_VISITS && !due.isEmpty()) {
      visits++;
      due.remove().visit();
    }
  }

  /**
   * A queue that needs visits. It waits for its timer, waits for a free slot, or is being visited.
   */
  private final class TrackedQueue {
    final String name;
    final QueueMaintenance maintenance;
    final DeadlineTimer timer = new DeadlineTimer(loop, this::onTimer);
    boolean busy;
    boolean changed;
    int weight;

    TrackedQueue(String name) {
      this.name = name;
      this.maintenance = new QueueMaintenance(name, backgroundCalls, segmentMaintainer, leases);
    }

    void onChange() {
      changed = true;
      if (!busy) {
        timer.fireNoLaterThan(loop.nanoTime() + VISIT_INTERVAL_NANOS);
      }
    }

    void onTimer() {
      busy = true;
      due.add(this);
      startVisits();
    }

    void visit() {
      changed = false;
      maintenance.visit(this::onVisited);
    }

    void onVisited(Outcome<?> outcome) {
      busy = false;
      visits--;
      updateWeight();
      // What throws now will throw again, until the queue changes.
      boolean again =
          outcome.fold(
              done -> maintenance.needsAnotherVisit(),
              failure -> failure.kind() != Outcome.Failure.Kind.THROWN);
      if (changed || again) {
        timer.fireNoLaterThan(loop.nanoTime() + VISIT_INTERVAL_NANOS);
      } else {
        queues.remove(name);
        trackedWeight -= weight;
      }
      startVisits();
    }

    void updateWeight() {
      trackedWeight -= weight;
      weight = QUEUE_WEIGHT + maintenance.size();
      trackedWeight += weight;
    }
  }
}
