package io.quorate.construction.internal.cell;

/** Issues the tickets of one participant. */
public final class Tickets {
  private final long participant;
  private long serial;

  /**
   * Starts a participant.
   *
   * @param participant a fresh random number
   */
  public Tickets(long participant) {
    this.participant = participant;
  }

  public long participant() {
    return participant;
  }

  /** A ticket that nobody has had, even if this participant has used the round before. */
  public Ticket issue(long round) {
    return new Ticket(Math.min(round, Ticket.MAX_ROUND), participant, ++serial);
  }
}
