package io.quorate.construction.internal.cell;

/** Issues the tickets of one participant. */
public final class TicketGenerator {
  private final long participant;
  private long serial;
  private long receiptSerial;

  /**
   * Starts a participant.
   *
   * @param participant a fresh random number
   */
  public TicketGenerator(long participant) {
    this.participant = participant;
  }

  public long participant() {
    return participant;
  }

  /** A ticket that nobody has had, even if this participant has used the round before. */
  public Ticket issue(long round) {
    return new Ticket(Math.min(round, Ticket.MAX_ROUND), participant, ++serial);
  }

  /**
   * Names one attempt in an object's receipts, and enters no race. Its serial rises with each call,
   * and otherwise follows the clock, so that others can tell the receipt's age.
   */
  public Ticket issueForReceipt(long wallMicros) {
    receiptSerial = Math.max(receiptSerial + 1, wallMicros);
    return new Ticket(0, participant, receiptSerial);
  }
}
