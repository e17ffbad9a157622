package io.quorate.construction.internal.local;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The right to propose, like a ballot in Paxos. It lasts until a higher ticket enters the race.
 * Tickets are compared by identity. Two may share a round, but the race keeps only the first of
 * them, and the other never proposes.
 *
 * <p>A ticket refers weakly to the thread that may keep it from one call to the next. That takes
 * the place of registration, and holds on to no thread that has ended.
 *
 * <p>Not final, so that a test's scheduler can make a step of each access to the commit mark.
 */
class LocalTicket extends WeakReference<Thread> implements Stamped<LocalTicket> {
  private static final int MAX_CONTENTION_LEVEL = 8;

  private final long round;
  private final int losses;
  private final int contentionLevel;

  /**
   * The last lap that the ticket's thread, its only writer, saw committed under it. It may lag
   * behind the truth, which costs others time and never safety, so a release write is enough.
   */
  @SuppressWarnings("UnusedVariable") // Used through COMMITTED_LAP.
  private long committedLap;

  LocalTicket(@Nullable Thread owner, long round, int losses, int contentionLevel) {
    super(owner);
    this.round = round;
    this.losses = losses;
    this.contentionLevel = contentionLevel;
  }

  /** Returns the ticket of the initial state, whose lap, 0, is committed from the start. */
  static LocalTicket origin() {
    return new LocalTicket(null, 0, 0, 0);
  }

  /**
   * Returns a ticket of the next round, for a call that has lost so many times.
   *
   * @param contended whether other tickets entered while the call was backing off
   */
  LocalTicket next(@Nullable Thread owner, int losses, boolean contended) {
    int level =
        contended
            ? Math.min(contentionLevel + 1, MAX_CONTENTION_LEVEL)
            : Math.max(contentionLevel - 1, 0);
    return new LocalTicket(owner, round + 1, losses, level);
  }

  /**
   * How many doublings a loser adds to its pause. Each call starts with no losses, so without this
   * many busy threads would overtake each other too often to get much done.
   */
  int contentionLevel() {
    return contentionLevel;
  }

  /**
   * How often the ticket's call had already lost. The higher this is, the longer rivals wait for
   * it.
   */
  int losses() {
    return losses;
  }

  boolean isOwnedByThisThread() {
    return refersTo(Thread.currentThread());
  }

  void markCommitted(long lap) {
    COMMITTED_LAP.setRelease(this, lap);
  }

  boolean isMarkedCommitted(long lap) {
    return (long) COMMITTED_LAP.getAcquire(this) >= lap;
  }

  @Override
  public boolean isAbove(LocalTicket other) {
    return round > other.round;
  }

  private static final VarHandle COMMITTED_LAP;

  static {
    try {
      COMMITTED_LAP =
          MethodHandles.lookup().findVarHandle(LocalTicket.class, "committedLap", long.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }
}
