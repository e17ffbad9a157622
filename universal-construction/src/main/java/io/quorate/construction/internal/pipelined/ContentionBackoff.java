package io.quorate.construction.internal.pipelined;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.construction.internal.cell.QuorumClient;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.EventLoop;

/**
 * Chooses rounds and back-off for one batch. Nothing here bears on safety.
 *
 * <p>The latest entry always wins a race, so fairness comes down to who enters when. A participant
 * whose turn was ended sits out about one turn of each rival. One that has not had its turn yet
 * comes back quickly, and more slowly after each collision.
 */
final class ContentionBackoff {
  private static final int ROUND_TRIPS_PER_TURN = 8;
  private static final long MAX_WAIT_NANOS = MILLISECONDS.toNanos(500);

  /** On a slow network too, dozens of rivals must be able to leave one of them two round trips. */
  private static final int MAX_WAIT_ROUND_TRIPS = 256;

  private final EventLoop loop;
  private final QuorumClient quorum;
  private long seenRound;
  private long seenAt;
  private int collisions;

  ContentionBackoff(EventLoop loop, QuorumClient quorum) {
    this.loop = loop;
    this.quorum = quorum;
  }

  void observe(Ticket race) {
    if (race.round() >= estimatedRound()) {
      seenRound = race.round();
      seenAt = loop.nanoTime();
    }
  }

  /** A round above every race seen. The clock makes it likely to be above the unseen ones too. */
  long nextRound() {
    return Math.max(estimatedRound() + 1, loop.wallMicros());
  }

  /** Rivals' rounds move on while we wait. Ignoring that would starve a slow clock. */
  private long estimatedRound() {
    return seenRound == 0 ? 0 : seenRound + NANOSECONDS.toMicros(loop.nanoTime() - seenAt);
  }

  long waitAfterTurn(int participants, long nanosLeft) {
    long window = window((long) ROUND_TRIPS_PER_TURN * Math.max(1, participants - 1), nanosLeft);
    return window / 2 + loop.random().nextLong(window / 2 + 1);
  }

  long waitAfterCollision(long nanosLeft) {
    collisions = Math.min(collisions + 1, 16);
    return loop.random().nextLong(window(2L << collisions, nanosLeft) + 1);
  }

  /** The longest wait that leaves time for several more tries before a deadline. */
  static long maxBackoffBefore(long nanosLeft) {
    return nanosLeft / 4;
  }

  private long window(long roundTrips, long nanosLeft) {
    long roundTrip = quorum.roundTripNanos();
    long cap =
        Math.min(
            Math.max(MAX_WAIT_NANOS, MAX_WAIT_ROUND_TRIPS * roundTrip),
            maxBackoffBefore(nanosLeft));
    return Math.max(roundTrip, Math.min(roundTrips * roundTrip, cap));
  }
}
