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
 *
 * @param heir the watcher id of the one client that may make the next lap under this ticket, or 0
 *     if that is the author
 */
record Proposal(Stamp stamp, ObjectState state, Receipts receipts, long heir) {
  private static final int RECEIPT_BYTES = 4 * Long.BYTES;

  /**
   * The base of an object that has no proposal. It may have been forgotten, with its version and
   * its receipts, but all of those were under the floor.
   */
  static Proposal origin(long floor) {
    return new Proposal(Stamp.ZERO, ObjectState.absent(floor), new Receipts(List.of(), floor), 0);
  }

  /** The next lap, under a ticket of its author's own. */
  Proposal next(Ticket ticket, ObjectState after) {
    return next(ticket, ticket, after);
  }

  /**
   * The next lap. Without a change the receipts stay, as one of them may still be looked for.
   *
   * @param receiptTicket a ticket of the author's own. An heir that used the inherited one for its
   *     receipt would replace the receipt of its predecessor, who may yet look for it.
   */
  Proposal next(Ticket ticket, Ticket receiptTicket, ObjectState after) {
    Stamp next = new Stamp(ticket, stamp.lap() + 1);
    if (after.version() == state.version()) {
      return new Proposal(next, state, receipts, 0);
    }
    Receipt receipt =
        new Receipt(
            receiptTicket.participant(), receiptTicket.serial(), next.lap(), after.version());
    return new Proposal(next, after, receipts.with(receipt), 0);
  }

  Proposal handedOffTo(long heir) {
    return new Proposal(stamp, state, receipts, heir);
  }

  /** About what it takes in memory. */
  int weight() {
    return 256 + state.bytes().length + 56 * receipts.recent().size();
  }

  Cell toCell() {
    List<Receipt> recent = receipts.recent();
    int size = 2 * Long.BYTES + Short.BYTES + recent.size() * RECEIPT_BYTES + state.bytes().length;
    BinaryWriter out = StateHeader.of(state).write(size);
    out.putLong(heir).putLong(receipts.horizon()).putShort(recent.size());
    for (Receipt r : recent) {
      out.putLong(r.participant()).putLong(r.serial()).putLong(r.lap()).putLong(r.version());
    }
    return new Cell(stamp, out.put(state.bytes()).toBytes());
  }

  /** Reads a proposal cell, or returns null if a newer or a faulty client wrote it. */
  static @Nullable Proposal of(Cell cell) {
    try {
      BinaryReader in = StateHeader.readerOf(cell.value());
      StateHeader header = StateHeader.read(in);
      long heir = in.getLong();
      long horizon = in.getLong();
      List<Receipt> recent =
          in.getList(
              in.getUnsignedShort(),
              r -> new Receipt(r.getLong(), r.getLong(), r.getLong(), r.getLong()));
      ObjectState state = header.with(in.getBytes(in.remaining()));
      return new Proposal(cell.stamp(), state, new Receipts(recent, horizon), heir);
    } catch (UnreadableState e) {
      return null;
    }
  }
}
