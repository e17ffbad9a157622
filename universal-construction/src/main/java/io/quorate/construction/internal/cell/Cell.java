package io.quorate.construction.internal.cell;

/**
 * What a replica holds under one name and kind: a value, and the stamp that decides which of two
 * writes stays. Nobody changes the array.
 */
@SuppressWarnings("ArrayRecordComponent") // Cells are compared by stamp.
public record Cell(Stamp stamp, byte[] value) {
  private static final byte[] NO_VALUE = {};

  /** A cell that nobody has written. */
  public static final Cell EMPTY = new Cell(Stamp.ZERO, NO_VALUE);

  /** A race cell, in which the stamp says everything. */
  public static Cell race(Ticket ticket) {
    return new Cell(new Stamp(ticket, 0), NO_VALUE);
  }

  public Ticket ticket() {
    return stamp.ticket();
  }

  public boolean isEmpty() {
    return !stamp.isAbove(Stamp.ZERO);
  }
}
