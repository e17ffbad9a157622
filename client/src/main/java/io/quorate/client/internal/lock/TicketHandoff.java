package io.quorate.client.internal.lock;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Saves a lock's holder a round trip on its release. A waiter's join names the holder as the heir
 * of its ticket, and with that ticket the release can be proposed without entering the race.
 *
 * <p>On a busy lock the previous holder joins again at once, and a release that entered just then
 * would collide with that join. So a release that comes very soon after its grant waits a few round
 * trips for the join's ticket.
 */
final class TicketHandoff {
  private record HandingOff(SemaphoreCommand command, ToLongFunction<SemaphoreState> target)
      implements Operation<SemaphoreState> {
    @Override
    public Transition<ObjectState, SemaphoreState> apply(ObjectState state, long version) {
      return command.apply(state, version);
    }

    @Override
    public boolean yieldsToRivals() {
      return command.yieldsToRivals();
    }

    @Override
    public long handOffTarget(SemaphoreState result) {
      return target.applyAsLong(result);
    }
  }

  private static final int ROUND_TRIPS_PER_CREDIT = 4;
  private static final int MAX_WAIT_CREDIT = 2;

  private final EventLoop loop;
  private final Participant participant;
  private final String name;
  private final long watcherId;
  private final DeadlineTimer timer;

  /** Every replica reports a hand-off, but a ticket must not be inherited twice. */
  private Stamp highestSeen = Stamp.ZERO;

  /** The release that is waiting for a ticket. At most one does. */
  private @Nullable Runnable release;

  /** A release waits for a ticket until this time. */
  private long dueBy;

  /**
   * Scales the wait. A ticket that arrives restores it, and each wait that times out lowers it, so
   * releases stop waiting on a lock where no tickets come.
   */
  private int waitCredit = 1;

  TicketHandoff(BackgroundCalls calls, String name, long watcherId) {
    this.loop = calls.loop();
    this.participant = calls.participant();
    this.name = name;
    this.watcherId = watcherId;
    this.timer = new DeadlineTimer(loop, this::onTimeout);
    this.dueBy = loop.nanoTime();
  }

  /**
   * The sending side: the same command, in a proposal that names an heir.
   *
   * @param target gives the heir's watcher id, or 0 for none, from the state after the command
   */
  static Operation<SemaphoreState> withTarget(
      SemaphoreCommand command, ToLongFunction<SemaphoreState> target) {
    return new HandingOff(command, target);
  }

  /** Takes in a proposal that shows this client as the holder. It need not be committed. */
  void onHolding(Cell proposal) {
    if (!proposal.stamp().isAbove(highestSeen)) {
      return;
    }
    highestSeen = proposal.stamp();
    long now = loop.nanoTime();
    if (participant.inherit(name, proposal, watcherId)) {
      waitCredit = MAX_WAIT_CREDIT;
      dueBy = now;
      proceed();
    } else {
      dueBy = now + participant.roundTripNanos() * waitCredit * ROUND_TRIPS_PER_CREDIT;
    }
  }

  /** Runs a release now or, if a ticket is expected, when that has come or is overdue. */
  void whenReady(Runnable next) {
    if (release == null && dueBy - loop.nanoTime() > 0) {
      release = next;
      timer.fireNoLaterThan(dueBy);
    } else {
      next.run();
    }
  }

  /** Runs the release that is waiting, if there is one. */
  void proceed() {
    Runnable waiting = release;
    release = null;
    timer.cancel();
    if (waiting != null) {
      waiting.run();
    }
  }

  private void onTimeout() {
    waitCredit = Math.max(0, waitCredit - 1);
    proceed();
  }
}
