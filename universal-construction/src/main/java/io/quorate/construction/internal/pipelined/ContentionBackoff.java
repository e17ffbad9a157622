package io.quorate.construction.internal.pipelined;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.primitives.internal.Backoff;

/**
 * How long one batch waits for its rivals, when there is no helper to order them. Safety does not
 * depend on it.
 *
 * <p>The latest entrant always wins a race, so progress comes down to who enters when. A
 * participant that has lost waits at random, and then reads. If somebody has entered and not yet
 * proposed, it leaves that entrant a grace period. A participant whose run of commits was ended by
 * a rival first waits for about one such run of each rival.
 */
final class ContentionBackoff {
  private static final int ROUND_TRIPS_PER_RUN = 8;
  private static final long MAX_WAIT_NANOS = MILLISECONDS.toNanos(500);

  /** On a slow network too, dozens of rivals must be able to leave one of them two round trips. */
  private static final int MAX_WAIT_ROUND_TRIPS = 256;

  private static final int GRACE_ROUND_TRIPS = 3;

  /**
   * The least grace from calls that may have no use for the ticket. It does not depend on our own
   * round trip, because the entrant may be much further away.
   */
  private static final long READERS_GRACE_NANOS = MILLISECONDS.toNanos(150);

  /** The longest that a batch waits for entrants, however many follow each other. */
  private static final long MAX_GRACE_NANOS = SECONDS.toNanos(1);

  private final EventLoop loop;
  private final QuorumClient quorum;
  private int collisions;

  /** The entrant that this batch waits for, or zero. */
  private Ticket entrant = Ticket.ZERO;

  private long entrantSeenAt;
  private long firstEntrantSeenAt;

  ContentionBackoff(EventLoop loop, QuorumClient quorum) {
    this.loop = loop;
    this.quorum = quorum;
  }

  long waitAfterRun(int participants, long timeoutNanos) {
    long runs =
        (long) ROUND_TRIPS_PER_RUN * Math.max(1, participants - 1) * quorum.roundTripNanos();
    return Backoff.halfJitter(loop.random(), Math.min(runs, maxWindow(timeoutNanos)));
  }

  long waitAfterCollision(long timeoutNanos) {
    return Backoff.fullJitter(
        loop.random(),
        Backoff.window(2 * quorum.roundTripNanos(), ++collisions, maxWindow(timeoutNanos)));
  }

  /**
   * How long to wait before looking again at an entrant that has not proposed, or 0 if its grace is
   * over.
   */
  long waitForEntrant(Ticket seen, int doublings, boolean mayChangeNothing, long timeoutNanos) {
    long now = loop.nanoTime();
    if (!seen.equals(entrant)) {
      firstEntrantSeenAt = entrant.equals(Ticket.ZERO) ? now : firstEntrantSeenAt;
      entrant = seen;
      entrantSeenAt = now;
    }
    long roundTrip = quorum.roundTripNanos();
    long most =
        Math.max(
            GRACE_ROUND_TRIPS * roundTrip, Math.min(MAX_GRACE_NANOS, maxBackoffFor(timeoutNanos)));
    long grace = Backoff.window(GRACE_ROUND_TRIPS * roundTrip, doublings, most);
    if (mayChangeNothing) {
      grace = Math.max(grace, READERS_GRACE_NANOS);
    }
    long left = Math.min(grace - (now - entrantSeenAt), most - (now - firstEntrantSeenAt));
    long poll = roundTrip + (now - firstEntrantSeenAt) / 4;
    return left <= 0 ? 0 : Math.min(left, Backoff.halfJitter(loop.random(), poll));
  }

  /** The batch enters, so the next entrant that it meets gets a grace period of its own. */
  void onEntering() {
    entrant = Ticket.ZERO;
  }

  /**
   * The longest wait that leaves a call with this timeout several tries. It goes by the whole
   * timeout. If it shrank as deadlines came near, rivals would collide most when that costs most.
   */
  static long maxBackoffFor(long timeoutNanos) {
    return timeoutNanos / 4;
  }

  private long maxWindow(long timeoutNanos) {
    long roundTrip = quorum.roundTripNanos();
    long usual = Math.max(MAX_WAIT_NANOS, MAX_WAIT_ROUND_TRIPS * roundTrip);
    return Math.max(roundTrip, Math.min(usual, maxBackoffFor(timeoutNanos)));
  }
}
