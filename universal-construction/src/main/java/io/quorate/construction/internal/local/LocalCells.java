package io.quorate.construction.internal.local;

import org.jspecify.annotations.Nullable;

/**
 * An object's two cells, and the construction's steps on them. The race holds the highest ticket
 * that has entered, and the other cell holds the proposal with the highest stamp.
 *
 * <p>Safety rests on the order of two accesses. A thread that enters writes the race and then reads
 * the proposal. A thread that proposes writes the proposal and then reads the race. So either the
 * proposer sees the higher ticket and has lost, or that ticket builds on the proposal. Every
 * proposal with a stamp above a committed one therefore descends from it.
 */
record LocalCells<S>(MaxRegister<LocalTicket> race, MaxRegister<LocalProposal<S>> proposal) {
  static <S> LocalCells<S> holding(S initial) {
    LocalProposal<S> first = LocalProposal.initial(initial);
    return new LocalCells<>(
        new AtomicMaxRegister<>(first.ticket()), new AtomicMaxRegister<>(first));
  }

  /** Returns the proposal to build on, or null if another ticket is ahead. */
  @Nullable LocalProposal<S> enter(LocalTicket ticket) {
    race.write(ticket);
    LocalProposal<S> base = proposal.read();
    return leads(ticket) ? base : null;
  }

  /** Returns true if the proposal is committed. If not, a later one may still build on it. */
  boolean propose(LocalProposal<S> next) {
    proposal.write(next); // The linearization point, if the proposal ever commits.
    if (!leads(next.ticket())) {
      return false;
    }
    next.ticket().markCommitted(next.lap());
    return true;
  }

  /** Whether a proposal that the caller has just read from the cell is sure to be committed. */
  boolean isCommitted(LocalProposal<S> seen) {
    return leads(seen.ticket()) || seen.ticket().isMarkedCommitted(seen.lap());
  }

  /**
   * Whether this thread may propose the lap after {@code seen} without entering. It reads the
   * proposal again because the operation may have updated its own object, and two different states
   * must never get the same stamp.
   */
  boolean isWarm(LocalProposal<S> seen) {
    return seen.ticket().isOwnedByThisThread() && isLatest(seen);
  }

  /** Whether nobody has entered or proposed since {@code seen}. */
  @SuppressWarnings("ReferenceEquality") // The very same proposal, and no call of a state's equals.
  boolean isLatest(LocalProposal<S> seen) {
    return leads(seen.ticket()) && proposal.read() == seen;
  }

  /** Whether the ticket has entered, and has neither proposed nor been overtaken. */
  boolean isAboutToPropose(LocalTicket ticket) {
    return proposal.read().ticket() != ticket && leads(ticket);
  }

  boolean leads(LocalTicket ticket) {
    return race.read() == ticket;
  }
}
