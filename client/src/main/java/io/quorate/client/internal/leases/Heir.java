package io.quorate.client.internal.leases;

import io.quorate.client.internal.quorum.Alarm;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.lease.Errands;
import org.jspecify.annotations.Nullable;

/**
 * Receives the tickets that waiters leave to a lock's holder, so that its release need not enter.
 * On a busy lock the last holder joins again at once, and a release that entered just then would
 * cost both their round. So a release that follows hard on its grant waits a moment for that join.
 */
final class Heir {
  private static final int ROUND_TRIPS_PER_HOPE = 4;
  private static final int MAX_HOPE = 2;

  private final Errands errands;
  private final long bell;
  private final Alarm patience;

  /** Every member passes a bequest on, but a ticket must not be inherited twice. */
  private Stamp seen = Stamp.ZERO;

  private @Nullable Runnable release;
  private long dueBy;

  /** Rises with a ticket, and falls with each wait in vain. */
  private int hope = 1;

  Heir(Errands errands, long bell) {
    this.errands = errands;
    this.bell = bell;
    this.patience = new Alarm(errands.loop(), this::giveUp);
    this.dueBy = errands.loop().nanoTime();
  }

  /** A proposal shows us as the holder. It need not be committed. */
  void onHolding(Cell proposal) {
    if (!proposal.stamp().isAbove(seen)) {
      return;
    }
    seen = proposal.stamp();
    long now = errands.loop().nanoTime();
    if (errands.participant().inherit(errands.name(), proposal, bell)) {
      hope = MAX_HOPE;
      dueBy = now;
      proceed();
    } else {
      dueBy = now + errands.participant().roundTripNanos() * hope * ROUND_TRIPS_PER_HOPE;
    }
  }

  /** Runs a release now, or when a ticket has come or is overdue. */
  void whenReady(Runnable next) {
    if (release == null && dueBy - errands.loop().nanoTime() > 0) {
      release = next;
      patience.ringBy(dueBy);
    } else {
      next.run();
    }
  }

  void proceed() {
    Runnable waiting = release;
    release = null;
    patience.cancel();
    if (waiting != null) {
      waiting.run();
    }
  }

  private void giveUp() {
    hope = Math.max(0, hope - 1);
    proceed();
  }
}
