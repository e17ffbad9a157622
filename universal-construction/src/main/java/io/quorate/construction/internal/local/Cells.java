package io.quorate.construction.internal.local;

import org.jspecify.annotations.Nullable;

/**
 * An object's two cells, and the construction's steps on them.
 *
 * <p>Safety rests on one pair of orders. Who enters writes the race and then reads the proposal;
 * who proposes writes the proposal and then reads the race. So either the proposer sees the higher
 * ticket and has lost, or that ticket builds on the proposal. Every proposal with a stamp above a
 * committed one therefore descends from it.
 */
record Cells<S>(Cell<Ticket> race, Cell<Proposal<S>> proposal) {
  static <S> Cells<S> holding(S initial) {
    Proposal<S> first = Proposal.initial(initial);
    return new Cells<>(new AtomicCell<>(first.ticket()), new AtomicCell<>(first));
  }

  /** Returns the proposal to build on, or null if another ticket is ahead. */
  @Nullable Proposal<S> enter(Ticket ticket) {
    race.write(ticket);
    Proposal<S> base = proposal.read();
    return leads(ticket) ? base : null;
  }

  /** Returns true if the proposal is committed. If not, a later one may still build on it. */
  boolean propose(Proposal<S> next) {
    proposal.write(next); // The linearization point, if the proposal ever commits.
    if (!leads(next.ticket())) {
      return false;
    }
    next.ticket().markCommitted(next.lap());
    return true;
  }

  /** Whether a proposal that the caller has just read from the cell is sure to be committed. */
  boolean isCommitted(Proposal<S> top) {
    return leads(top.ticket()) || top.ticket().isMarkedCommitted(top.lap());
  }

  /**
   * Whether this thread may propose the lap after {@code top} without entering. The second look at
   * the proposal keeps one value for each stamp, even if an operation has updated its own object.
   */
  boolean isWarm(Proposal<S> top) {
    return top.ticket().isKeptByThisThread() && isLatest(top);
  }

  /** Whether nobody has entered or proposed since {@code top}. */
  @SuppressWarnings("ReferenceEquality") // The very same proposal, and no call of a state's equals.
  boolean isLatest(Proposal<S> top) {
    return leads(top.ticket()) && proposal.read() == top;
  }

  /** Whether the ticket has entered, and has neither proposed nor been overtaken. */
  boolean isAboutToPropose(Ticket ticket) {
    return proposal.read().ticket() != ticket && leads(ticket);
  }

  boolean leads(Ticket ticket) {
    return race.read() == ticket;
  }
}
