package io.quorate.construction.internal.maintenance;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.type.queue.QueueResult;
import io.quorate.construction.internal.type.queue.QueueState;
import io.quorate.construction.internal.type.queue.QueueType;

/** Ends the overdue leases of one queue, for a consumer that waits and so sees every change. */
public final class QueueLeaseExpirer implements Cancellable {
  private final String queue;
  private final BackgroundCalls backgroundCalls;
  private final SegmentMaintainer segmentMaintainer;
  private final LeaseDeadlines deadlines = new LeaseDeadlines();
  private Cancellable timer = Cancellable.NOTHING;
  private boolean expiring;
  private boolean cancelled;

  public QueueLeaseExpirer(
      String queue, BackgroundCalls backgroundCalls, SegmentMaintainer segmentMaintainer) {
    this.queue = queue;
    this.backgroundCalls = backgroundCalls;
    this.segmentMaintainer = segmentMaintainer;
  }

  /** Takes committed roots, in their order. */
  public void observe(QueueState committed) {
    deadlines.observe(committed, backgroundCalls.loop().nanoTime());
    setTimer(0);
  }

  @Override
  public void cancel() {
    cancelled = true;
    timer.cancel();
  }

  private void setTimer(long atLeast) {
    timer.cancel();
    if (!expiring && !cancelled) {
      deadlines
          .nanosLeft(backgroundCalls.loop().nanoTime())
          .ifPresent(
              left ->
                  timer = backgroundCalls.loop().schedule(Math.max(left, atLeast), this::expire));
    }
  }

  private void expire() {
    expiring = true;
    backgroundCalls.run(
        queue,
        QueueType.expire(deadlines.overdue(backgroundCalls.loop().nanoTime())),
        outcome -> {
          expiring = false;
          if (outcome instanceof Outcome.Success<QueueResult<Boolean>> done) {
            segmentMaintainer.afterOperation(queue, done.result());
          }
          // The new root is about to be seen. Until then, the ended leases still look overdue.
          setTimer(BackgroundCalls.PAUSE_NANOS);
        });
  }
}
