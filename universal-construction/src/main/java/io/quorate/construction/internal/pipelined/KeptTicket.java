package io.quorate.construction.internal.pipelined;

/**
 * A participant's last commit on an object. Its ticket lets the next update skip entering. Losing
 * one costs a round trip and nothing else, so any bounded cache may hold these.
 */
public final class KeptTicket {
  private final Proposal committed;
  private final long since;
  private final boolean contested;

  /**
   * Keeps the ticket of a commit.
   *
   * @param contested whether somebody else updated the object between our last two entries
   */
  KeptTicket(Proposal committed, long since, boolean contested) {
    this.committed = committed;
    this.since = since;
    this.contested = contested;
  }

  /** About how many bytes of memory this holds on to. */
  public int weight() {
    return committed.weight();
  }

  Proposal committed() {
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
