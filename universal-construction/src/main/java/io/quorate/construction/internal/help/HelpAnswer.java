package io.quorate.construction.internal.help;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.object.ObjectState;

/** How a {@link HelpRequest} ended. */
public sealed interface HelpAnswer {
  /**
   * The request was served.
   *
   * @param state the state that it found
   * @param commands how many of its commands ran. Their effects are committed.
   */
  record Done(ObjectState state, int commands) implements HelpAnswer {}

  /** The answer to {@link HelpRequest.Resolve}. */
  record Resolved(Cell proposal) implements HelpAnswer {}

  /**
   * Nothing was applied, or ever will be: the request's last round has passed, or its turn has. The
   * caller may send a new one.
   *
   * @param round the helper's round if that was too high, and otherwise 0
   */
  record Rejected(long round) implements HelpAnswer {}

  /** The ends that say nothing about the object. */
  enum Failure implements HelpAnswer {
    /**
     * Nothing was applied, and the caller has to do the work itself. The helper has no room, does
     * not know a command, or found that the caller lacks the right.
     */
    DECLINED,
    /** Like {@link #DECLINED}, but the commands may have been applied. */
    ABANDONED,
    /** The helper has fallen silent. The commands may have been applied, or may yet be. */
    LOST
  }
}
