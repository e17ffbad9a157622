package io.quorate.construction.internal.local;

/**
 * The stamp of a proposal that later ones were built on. It is carried forward until that
 * proposal's owner knows that it took effect.
 */
record LocalReceipt(LocalTicket ticket, long lap) {
  /** Whether the owner saw the proposal commit, and so will never look for this receipt. */
  boolean isSettled() {
    return ticket.isMarkedCommitted(lap);
  }
}
