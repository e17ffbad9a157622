package io.quorate.construction.internal.cell;

/** Orders the values of a cell. Writers never put two values under one stamp. */
public record Stamp(Ticket ticket, long lap) implements Comparable<Stamp> {
  /** The stamp of a cell that nobody has written. */
  public static final Stamp ZERO = new Stamp(Ticket.ZERO, 0);

  @Override
  public int compareTo(Stamp other) {
    int byTicket = ticket.compareTo(other.ticket);
    return byTicket != 0 ? byTicket : Long.compare(lap, other.lap);
  }

  public boolean isAbove(Stamp other) {
    return compareTo(other) > 0;
  }
}
