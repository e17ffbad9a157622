package io.quorate.construction.internal.local;

/** The stamp of a proposal that later ones were built on, kept until its owner knows. */
record LocalReceipt(LocalTicket ticket, long lap) {
  /** Whether the owner saw the proposal commit, and so will never look for this receipt. */
  boolean isSettled() {
    return ticket.isMarkedCommitted(lap);
  }
}
