package io.quorate.construction.internal.pipelined;

/**
 * A participant's last commit on an object. With its ticket the next update need not enter, as a
 * Paxos leader need not repeat phase 1. Dropping one from the cache costs a round trip and nothing
 * else.
 */
public final class CachedTicket {
  private final Proposal base;
  private final long since;
  private final boolean contested;

  /**
   * Keeps a commit.
   *
   * @param contested whether somebody else updated the object between our last two entries
   */
  CachedTicket(Proposal base, long now, boolean contested) {
    this.base = base;
    this.since = now;
    this.contested = contested;
  }

  /** About how many bytes of memory this holds on to. */
  public int weight() {
    return base.weight();
  }

  Proposal base() {
    return base;
  }

  boolean isContested() {
    return contested;
  }

  /** Whether the participant is updating back to back. */
  boolean isFresh(long now, long roundTripNanos) {
    return now - since < roundTripNanos;
  }
}
