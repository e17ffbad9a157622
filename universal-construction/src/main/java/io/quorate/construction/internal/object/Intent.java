package io.quorate.construction.internal.object;

import io.quorate.construction.internal.cell.Limits;

/**
 * A write that a transaction has prepared. It takes effect if and when that transaction commits.
 *
 * @param id random, and new for each attempt of the transaction
 * @param primary the name on which the transaction is decided
 * @param claim how long others wait for it, and who wins if two transactions meet
 * @param after the state to be stored. The decision gives it its version.
 */
public record Intent(long id, String primary, TransactionPin claim, ObjectState after) {
  public void write(BinaryWriter out) {
    out.putLong(id).putText(primary);
    claim.write(out);
    out.putArray(StateHeader.encode(after));
  }

  public static Intent read(BinaryReader in) {
    long id = in.getLong();
    String primary = in.getName();
    TransactionPin claim = TransactionPin.read(in);
    BinaryReader state =
        StateHeader.readerOf(in.getArray(Limits.MAX_VALUE_BYTES + StateHeader.MAX_BYTES));
    StateHeader header = StateHeader.read(state);
    in.check(!header.isMarked()); // Marks within marks could nest without end.
    return new Intent(id, primary, claim, header.with(state.getBytes(state.remaining())));
  }
}
