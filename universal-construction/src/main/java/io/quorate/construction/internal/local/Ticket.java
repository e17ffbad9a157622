package io.quorate.construction.internal.local;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The right to propose, until a higher ticket enters the race. Tickets are compared by identity.
 * Two may share a round, but the race keeps only the first of them, and the other never proposes.
 *
 * <p>A ticket refers weakly to the thread that may keep it from one call to the next. That takes
 * the place of registration, and holds on to no thread that has ended.
 *
 * <p>Not final, so that a test's scheduler can make a step of each access to the commit mark.
 */
class Ticket extends WeakReference<Thread> implements Stamped<Ticket> {
  private static final int MOST_CROWDING = 8;

  private final long round;
  private final int losses;
  private final int crowding;

  /**
   * The last lap that the ticket's thread, its only writer, saw committed under it. It may lag
   * behind the truth, which costs others time and never safety, so a release write is enough.
   */
  @SuppressWarnings("UnusedVariable") // Used through COMMITTED_LAP.
  private long committedLap;

  Ticket(@Nullable Thread keeper, long round, int losses, int crowding) {
    super(keeper);
    this.round = round;
    this.losses = losses;
    this.crowding = crowding;
  }

  /** Returns the ticket of the initial state, whose lap, 0, is committed from the start. */
  static Ticket origin() {
    return new Ticket(null, 0, 0, 0);
  }

  /**
   * Returns a ticket of the next round, for a call that has lost so many times.
   *
   * @param crowded whether other tickets entered while the call was backing off
   */
  Ticket next(@Nullable Thread keeper, int losses, boolean crowded) {
    int level = crowded ? Math.min(crowding + 1, MOST_CROWDING) : Math.max(crowding - 1, 0);
    return new Ticket(keeper, round + 1, losses, level);
  }

  /**
   * How many doublings a loser adds to its pause. Each call starts with no losses, so without this
   * a crowd of busy threads would hand the object over too often to get much done.
   */
  int crowding() {
    return crowding;
  }

  /** How often its call had lost already. Rivals wait the longer for it, the higher this is. */
  int losses() {
    return losses;
  }

  boolean isKeptByThisThread() {
    return refersTo(Thread.currentThread());
  }

  void markCommitted(long lap) {
    COMMITTED_LAP.setRelease(this, lap);
  }

  boolean isMarkedCommitted(long lap) {
    return (long) COMMITTED_LAP.getAcquire(this) >= lap;
  }

  @Override
  public boolean isAbove(Ticket other) {
    return round > other.round;
  }

  private static final VarHandle COMMITTED_LAP;

  static {
    try {
      COMMITTED_LAP =
          MethodHandles.lookup().findVarHandle(Ticket.class, "committedLap", long.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }
}
