package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.construction.internal.object.UnreadableState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The content of an object's proposal cell, which Paxos would call the accepted value. A replica
 * compares only its stamp.
 */
record Proposal(Stamp stamp, ObjectState state, Receipts receipts) {
  private static final int RECEIPT_BYTES = 4 * Long.BYTES;

  /**
   * The base of an object that has no proposal. It may have been forgotten, with its version and
   * its receipts, but all of those were under the floor.
   */
  static Proposal origin(long floor) {
    return new Proposal(Stamp.ZERO, ObjectState.unwritten(floor), new Receipts(List.of(), floor));
  }

  /** Stands for a proposal of which only the state is known. Nothing may be built on it. */
  static Proposal holding(ObjectState state) {
    return new Proposal(Stamp.ZERO, state, new Receipts(List.of(), 0));
  }

  /** The next lap, with no change. The receipts stay, as one of them may still be looked for. */
  Proposal repeated(Ticket ticket) {
    return new Proposal(new Stamp(ticket, stamp.lap() + 1), state, receipts);
  }

  /** The next lap, with other marks. That is safe to do twice, so it leaves no receipt. */
  Proposal marked(Ticket ticket, ObjectState after) {
    return new Proposal(new Stamp(ticket, stamp.lap() + 1), after, receipts);
  }

  /** The next lap, with a change by the ticket's own holder. */
  Proposal next(Ticket ticket, ObjectState after) {
    return next(ticket, after, receipts, ticket);
  }

  /**
   * The next lap, with a change.
   *
   * @param others the receipts to go on from
   * @param receiptTicket names this attempt in its author's receipt
   */
  Proposal next(Ticket ticket, ObjectState after, Receipts others, Ticket receiptTicket) {
    Stamp next = new Stamp(ticket, stamp.lap() + 1);
    Receipt receipt =
        new Receipt(
            receiptTicket.participant(), receiptTicket.serial(), next.lap(), after.version());
    return new Proposal(next, after, others.with(receipt));
  }

  /** About what it takes in memory. */
  int weight() {
    return 256 + state.bytes().length + state.marks().weight() + 56 * receipts.recent().size();
  }

  Cell toCell() {
    List<Receipt> recent = receipts.recent();
    byte[] body = StateHeader.bodyOf(state);
    int size = 2 * Long.BYTES + Short.BYTES + recent.size() * RECEIPT_BYTES + body.length;
    BinaryWriter out = StateHeader.of(state).write(size);
    out.putLong(0).putLong(receipts.horizon()).putShort(recent.size());
    for (Receipt r : recent) {
      out.putLong(r.participant()).putLong(r.serial()).putLong(r.lap()).putLong(r.version());
    }
    return new Cell(stamp, out.put(body).toBytes());
  }

  /** Reads a proposal cell, or returns null if a newer or a faulty client wrote it. */
  static @Nullable Proposal of(Cell cell) {
    try {
      BinaryReader in = StateHeader.readerOf(cell.value());
      StateHeader header = StateHeader.read(in);
      in.getLong(); // Only the first release's clients use this field, and only among themselves.
      long horizon = in.getLong();
      List<Receipt> recent =
          in.getList(
              in.getUnsignedShort(),
              r -> new Receipt(r.getLong(), r.getLong(), r.getLong(), r.getLong()));
      ObjectState state = header.with(in.getBytes(in.remaining()));
      return new Proposal(cell.stamp(), state, new Receipts(recent, horizon));
    } catch (UnreadableState e) {
      return null;
    }
  }
}
