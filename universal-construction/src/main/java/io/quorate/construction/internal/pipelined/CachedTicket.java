package io.quorate.construction.internal.pipelined;

/**
 * A proposal whose next lap is this participant's to make: its own last commit, or one that names
 * it as the heir. With its ticket the next update need not enter, as a Paxos leader need not repeat
 * phase 1. Dropping one from the cache costs a round trip and nothing else.
 */
public final class CachedTicket {
  private final Proposal base;
  private final long since;
  private final boolean contested;
  private final boolean committed;

  private CachedTicket(Proposal base, long since, boolean contested, boolean committed) {
    this.base = base;
    this.since = since;
    this.contested = contested;
    this.committed = committed;
  }

  /**
   * The ticket of our own commit.
   *
   * @param contested whether somebody else updated the object between our last two entries
   */
  static CachedTicket ofCommit(Proposal base, long now, boolean contested) {
    return new CachedTicket(base, now, contested, true);
  }

  static CachedTicket handedOff(Proposal base, long now) {
    return new CachedTicket(base, now, false, false);
  }

  /** About how many bytes of memory this holds on to. */
  public int weight() {
    return base.weight();
  }

  Proposal base() {
    return base;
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
