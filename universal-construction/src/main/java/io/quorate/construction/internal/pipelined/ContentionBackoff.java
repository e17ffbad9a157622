package io.quorate.construction.internal.pipelined;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.primitives.internal.Backoff;

/**
 * How long one batch waits after it has lost a round. Safety does not depend on it.
 *
 * <p>The latest entrant always wins a race, so fairness comes down to who enters when. A
 * participant whose run of commits was ended by a rival waits for about one such run, or turn, of
 * each rival. One that has not had its turn comes back soon, and later after each collision.
 */
final class ContentionBackoff {
  private static final int ROUND_TRIPS_PER_TURN = 8;
  private static final long MAX_WAIT_NANOS = MILLISECONDS.toNanos(500);

  /** On a slow network too, dozens of rivals must be able to leave one of them two round trips. */
  private static final int MAX_WAIT_ROUND_TRIPS = 256;

  private final EventLoop loop;
  private final QuorumClient quorum;
  private int collisions;

  ContentionBackoff(EventLoop loop, QuorumClient quorum) {
    this.loop = loop;
    this.quorum = quorum;
  }

  long waitAfterTurn(int participants, long nanosLeft) {
    long turns =
        (long) ROUND_TRIPS_PER_TURN * Math.max(1, participants - 1) * quorum.roundTripNanos();
    return Backoff.halfJitter(loop.random(), Math.min(turns, maxWindow(nanosLeft)));
  }

  long waitAfterCollision(long nanosLeft) {
    return Backoff.fullJitter(
        loop.random(),
        Backoff.window(2 * quorum.roundTripNanos(), ++collisions, maxWindow(nanosLeft)));
  }

  /** The longest wait that leaves time for several more tries before a deadline. */
  static long maxBackoffBefore(long nanosLeft) {
    return nanosLeft / 4;
  }

  private long maxWindow(long nanosLeft) {
    long roundTrip = quorum.roundTripNanos();
    long usual = Math.max(MAX_WAIT_NANOS, MAX_WAIT_ROUND_TRIPS * roundTrip);
    return Math.max(roundTrip, Math.min(usual, maxBackoffBefore(nanosLeft)));
  }
}
