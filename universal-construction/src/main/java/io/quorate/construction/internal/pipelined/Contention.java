package io.quorate.construction.internal.pipelined;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * What a participant remembers of its rivals on one object, from one batch to the next. It decides
 * who waits and what goes to a helper. Linearizability does not depend on it.
 */
final class Contention {
  /** How long a rival has to stay away before it counts as gone. */
  private static final long MEMORY_NANOS = SECONDS.toNanos(2);

  /**
   * It takes so many updates in a row, too. A lease's renewals are further apart than the above.
   */
  private static final int SOLE_UPDATES = 2;

  private static final long ROUND_MEMORY_NANOS = SECONDS.toNanos(10);
  private static final int MAX_OVERTAKEN = 16;
  private static final int MAX_GRACE_DOUBLINGS = 16;

  private final EventLoop loop;
  private long rivalSeenAt;
  private long collidedAt;
  private int soleUpdates = SOLE_UPDATES;
  private long ownVersion;

  /** The highest round seen, and when on the loop's clock. */
  private long round;

  private long roundSeenAt;

  /** The participants that had entered, and not yet proposed, when this one entered above them. */
  private final Deque<Long> overtaken = new ArrayDeque<>(0);

  private int graceDoublings;

  /** How long a turn that proved too short should have been. It fades with each good one. */
  long turnNanos;

  /**
   * The last round of a request that was given up and that nothing has yet committed above, or 0.
   */
  long givenUpRound;

  /** A version that the object has had, for when our clock is behind its horizon. */
  long leastVersion;

  /** Whether its last turn was wasted on calls that changed nothing. */
  boolean turnChangedNothing;

  Contention(EventLoop loop) {
    this.loop = loop;
    this.rivalSeenAt = loop.nanoTime() - MEMORY_NANOS;
    this.collidedAt = rivalSeenAt;
  }

  /** Whether others update the object too, so that our updates are better sent to a helper. */
  boolean isShared() {
    return soleUpdates < SOLE_UPDATES || loop.nanoTime() - rivalSeenAt < MEMORY_NANOS;
  }

  /** Whether two participants have lately entered at once, so that we should look before we do. */
  boolean hasCollided() {
    return loop.nanoTime() - collidedAt < MEMORY_NANOS;
  }

  void onRival() {
    rivalSeenAt = loop.nanoTime();
    soleUpdates = 0;
  }

  void onCollision() {
    onRival();
    if (!hasCollided()) {
      graceDoublings = 0;
    }
    collidedAt = loop.nanoTime();
  }

  /** A helper has applied our calls. If it found the version that we left, nobody came between. */
  void onHelped(BatchResult result) {
    if (result.before().version() != ownVersion) {
      onRival();
    } else if (soleUpdates < SOLE_UPDATES) {
      soleUpdates++;
    }
    ownVersion = result.after().version();
  }

  /**
   * We have entered above an entrant that never proposed. Once may mean that it is dead. Twice
   * means that it is alive, and slower than we allowed for.
   */
  void onOvertook(Ticket entrant) {
    onCollision();
    if (overtaken.remove(entrant.participant())) {
      graceDoublings = Math.min(graceDoublings + 2, MAX_GRACE_DOUBLINGS);
    } else if (overtaken.size() == MAX_OVERTAKEN) {
      overtaken.remove();
    }
    overtaken.add(entrant.participant());
  }

  /** How often the time that we leave an entrant has been doubled. */
  int graceDoublings() {
    return graceDoublings;
  }

  void observeRound(long seen) {
    if (seen >= estimatedRound()) {
      round = seen;
      roundSeenAt = loop.nanoTime();
    }
  }

  /**
   * Rivals' rounds rise with their clocks while we wait. Ignoring that would starve a slow clock.
   */
  long estimatedRound() {
    long age = loop.nanoTime() - roundSeenAt;
    return round == 0 || age > ROUND_MEMORY_NANOS ? 0 : round + NANOSECONDS.toMicros(age);
  }
}
