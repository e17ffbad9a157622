package io.quorate.client.internal.lock;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.loop.DeadlineTimer;
import org.jspecify.annotations.Nullable;

/**
 * Receives the tickets that waiters leave to a lock's holder, so that its release need not enter.
 * On a busy lock the last holder joins again at once, and a release that entered just then would
 * cost both their round. So a release that follows hard on its grant waits a moment for that join.
 */
final class TicketHandoff {
  private static final int ROUND_TRIPS_PER_CREDIT = 4;
  private static final int MAX_WAIT_CREDIT = 2;

  private final SemaphoreCalls backgroundCalls;
  private final long watcherId;
  private final DeadlineTimer timer;

  /** Every member passes a bequest on, but a ticket must not be inherited twice. */
  private Stamp seen = Stamp.ZERO;

  private @Nullable Runnable release;
  private long dueBy;

  /** Rises with a ticket, and falls with each wait in vain. */
  private int waitCredit = 1;

  TicketHandoff(SemaphoreCalls backgroundCalls, long watcherId) {
    this.backgroundCalls = backgroundCalls;
    this.watcherId = watcherId;
    this.timer = new DeadlineTimer(backgroundCalls.loop(), this::giveUp);
    this.dueBy = backgroundCalls.loop().nanoTime();
  }

  /** A proposal shows us as the holder. It need not be committed. */
  void onHolding(Cell proposal) {
    if (!proposal.stamp().isAbove(seen)) {
      return;
    }
    seen = proposal.stamp();
    long now = backgroundCalls.loop().nanoTime();
    if (backgroundCalls.participant().inherit(backgroundCalls.name(), proposal, watcherId)) {
      waitCredit = MAX_WAIT_CREDIT;
      dueBy = now;
      proceed();
    } else {
      dueBy =
          now
              + backgroundCalls.participant().roundTripNanos()
                  * waitCredit
                  * ROUND_TRIPS_PER_CREDIT;
    }
  }

  /** Runs a release now, or when a ticket has come or is overdue. */
  void whenReady(Runnable next) {
    if (release == null && dueBy - backgroundCalls.loop().nanoTime() > 0) {
      release = next;
      timer.fireNoLaterThan(dueBy);
    } else {
      next.run();
    }
  }

  void proceed() {
    Runnable waiting = release;
    release = null;
    timer.cancel();
    if (waiting != null) {
      waiting.run();
    }
  }

  private void giveUp() {
    waitCredit = Math.max(0, waitCredit - 1);
    proceed();
  }
}
