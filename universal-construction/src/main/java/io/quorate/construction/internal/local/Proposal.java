package io.quorate.construction.internal.local;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A state, stamped with a ticket and a lap. It does not refer to the proposal that it was built on,
 * so old states are garbage at once.
 *
 * @param receipts for the earlier proposals in this line of states whose owners may still be in
 *     doubt: at most one for each call that was under way when the ticket entered
 */
record Proposal<S>(Ticket ticket, long lap, S state, List<Receipt> receipts)
    implements Stamped<Proposal<S>> {

  static <S> Proposal<S> initial(S state) {
    return new Proposal<>(Ticket.origin(), 0, state, List.of());
  }

  /** Returns the next lap under the same ticket. This one is committed, and needs no receipt. */
  Proposal<S> next(S nextState) {
    return new Proposal<>(ticket, lap + 1, nextState, receipts);
  }

  /**
   * Returns the next lap under a ticket that has just entered.
   *
   * @param superseded the proposer's own earlier attempts, for which the new one stands from now on
   */
  Proposal<S> next(Ticket entered, S nextState, Predicate<Receipt> superseded) {
    List<Receipt> owed = line();
    owed.removeIf(receipt -> receipt.isSettled() || superseded.test(receipt));
    return new Proposal<>(entered, lap + 1, nextState, List.copyOf(owed));
  }

  /** Returns the receipts for this proposal and for those that it was built on. */
  List<Receipt> line() {
    List<Receipt> line = new ArrayList<>(receipts);
    line.add(receipt());
    return line;
  }

  Receipt receipt() {
    return new Receipt(ticket, lap);
  }

  @Override
  public boolean isAbove(Proposal<S> other) {
    return ticket == other.ticket ? lap > other.lap : ticket.isAbove(other.ticket);
  }
}
