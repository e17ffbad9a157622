package io.quorate.construction.internal.local;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A state, stamped with a ticket and a lap. It does not refer to the proposal that it was built on,
 * so old states are garbage at once.
 *
 * @param receipts for the proposals that this one descends from, and whose owners may not yet know
 *     that they took effect. There is at most one for each call that was under way when the ticket
 *     entered
 */
record LocalProposal<S>(LocalTicket ticket, long lap, S state, List<LocalReceipt> receipts)
    implements Stamped<LocalProposal<S>> {

  static <S> LocalProposal<S> initial(S state) {
    return new LocalProposal<>(LocalTicket.origin(), 0, state, List.of());
  }

  /** Returns the next lap under the same ticket. This one is committed, and needs no receipt. */
  LocalProposal<S> next(S nextState) {
    return new LocalProposal<>(ticket, lap + 1, nextState, receipts);
  }

  /**
   * Returns the next lap under a ticket that has just entered.
   *
   * @param superseded the proposer's own earlier attempts, for which the new one stands from now on
   */
  LocalProposal<S> next(LocalTicket entered, S nextState, Predicate<LocalReceipt> superseded) {
    List<LocalReceipt> needed = receiptsWithOwn();
    needed.removeIf(receipt -> receipt.isSettled() || superseded.test(receipt));
    return new LocalProposal<>(entered, lap + 1, nextState, List.copyOf(needed));
  }

  /** Returns the receipts for this proposal and for those that it was built on. */
  List<LocalReceipt> receiptsWithOwn() {
    List<LocalReceipt> all = new ArrayList<>(receipts);
    all.add(receipt());
    return all;
  }

  LocalReceipt receipt() {
    return new LocalReceipt(ticket, lap);
  }

  @Override
  public boolean isAbove(LocalProposal<S> other) {
    return ticket == other.ticket ? lap > other.lap : ticket.isAbove(other.ticket);
  }
}
