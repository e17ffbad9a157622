package io.quorate.construction.internal.queue;

import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Outcome;

/** Ends the overdue leases of one queue, for a consumer that waits and so sees every change. */
public final class Timekeeper implements Cancellable {
  private final String queue;
  private final Errands errands;
  private final Tidier tidier;
  private final Vigil vigil = new Vigil();
  private Cancellable timer = Cancellable.NOTHING;
  private boolean expiring;
  private boolean cancelled;

  public Timekeeper(String queue, Errands errands, Tidier tidier) {
    this.queue = queue;
    this.errands = errands;
    this.tidier = tidier;
  }

  /** Takes committed roots, in their order. */
  public void see(Root committed) {
    vigil.see(committed, errands.loop().nanoTime());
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
      vigil
          .nanosLeft(errands.loop().nanoTime())
          .ifPresent(
              left -> timer = errands.loop().schedule(Math.max(left, atLeast), this::expire));
    }
  }

  private void expire() {
    expiring = true;
    errands.run(
        queue,
        QueueType.expire(vigil.overdue(errands.loop().nanoTime())),
        outcome -> {
          expiring = false;
          if (outcome instanceof Outcome.Done<Answer<Boolean>> done) {
            tidier.after(queue, done.result());
          }
          // The new root is about to be seen. Until then, the ended leases still look overdue.
          setTimer(Errands.PAUSE_NANOS);
        });
  }
}
