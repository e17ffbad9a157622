package io.quorate.construction.internal.cell;

/**
 * One entry into an object's race, which Paxos would call a ballot number. No ticket is issued
 * twice: a participant's id is drawn at random, and its serial number rises with each ticket.
 */
public record Ticket(long round, long participant, long serial) implements Comparable<Ticket> {
  /** Below every ticket that a participant issues. */
  public static final Ticket ZERO = new Ticket(0, 0, 0);

  /** Replicas refuse higher rounds, so adding a clock's reading to a round cannot overflow. */
  public static final long MAX_ROUND = 1L << 62;

  @Override
  public int compareTo(Ticket other) {
    if (round != other.round) {
      return Long.compare(round, other.round);
    }
    return participant != other.participant
        ? Long.compareUnsigned(participant, other.participant)
        : Long.compare(serial, other.serial);
  }

  public boolean isAbove(Ticket other) {
    return compareTo(other) > 0;
  }
}
