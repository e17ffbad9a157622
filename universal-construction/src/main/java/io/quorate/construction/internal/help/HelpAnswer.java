package io.quorate.construction.internal.help;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.object.ObjectState;

/** How a {@link HelpRequest} ended. */
public sealed interface HelpAnswer {
  /**
   * The request was served.
   *
   * @param state the state that it found. Only a turn's may be uncommitted.
   * @param commands how many of its commands ran. Their effects are committed.
   */
  record Done(ObjectState state, int commands) implements HelpAnswer {}

  /** The answer to {@link HelpRequest.Resolve}. */
  record Resolved(Cell proposal) implements HelpAnswer {}

  /**
   * Nothing was applied, or ever will be, and the caller may send a new request. Either its turn
   * has ended or the state has changed since, and both numbers are 0. Or its numbers were too low.
   *
   * @param round the helper's round, which the next request's last round has to allow
   * @param version the object's version, which is a safe least version for the next request
   */
  record Rejected(long round, long version) implements HelpAnswer {
    public static final Rejected TURN_LOST = new Rejected(0, 0);
  }

  /** The ends that say nothing about the object. */
  enum Failure implements HelpAnswer {
    /**
     * Nothing was applied, and the caller has to do the work itself. The helper has no room, does
     * not know a command, or found that the caller lacks the right.
     */
    DECLINED,
    /** The caller has to do the work itself, and the commands may have been applied. */
    ABANDONED,
    /** The helper has fallen silent. The commands may have been applied, or may yet be. */
    LOST
  }
}
