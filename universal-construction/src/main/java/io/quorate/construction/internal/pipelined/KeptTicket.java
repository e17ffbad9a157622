package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Ticket;

/**
 * A proposal whose next lap is this participant's to make: its own last commit, or one that names
 * it as the heir. The ticket lets the next update skip entering. Losing one costs a round trip and
 * nothing else, so any bounded cache may hold these.
 */
public final class KeptTicket {
  private final Proposal base;
  private final Ticket signature;
  private final long since;
  private final boolean contested;
  private final boolean committed;

  private KeptTicket(
      Proposal base, Ticket signature, long since, boolean contested, boolean committed) {
    this.base = base;
    this.signature = signature;
    this.since = since;
    this.contested = contested;
    this.committed = committed;
  }

  /**
   * The ticket of our own commit.
   *
   * @param signature a ticket of our own, for the receipts
   * @param contested whether somebody else updated the object between our last two entries
   */
  static KeptTicket ofCommit(Proposal base, Ticket signature, long now, boolean contested) {
    return new KeptTicket(base, signature, now, contested, true);
  }

  static KeptTicket ofBequest(Proposal base, Ticket signature, long now) {
    return new KeptTicket(base, signature, now, false, false);
  }

  /** About how many bytes of memory this holds on to. */
  public int weight() {
    return base.weight();
  }

  Proposal base() {
    return base;
  }

  Ticket signature() {
    return signature;
  }

  /** Whether the base is known to be committed. */
  boolean isCommitted() {
    return committed;
  }

  boolean isContested() {
    return contested;
  }

  /** Whether the participant is updating back to back. */
  boolean isFresh(long now, long roundTripNanos) {
    return now - since < roundTripNanos;
  }
}
