package io.quorate.construction.internal.pipelined;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.types.Header;
import io.quorate.construction.internal.types.State;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The content of an object's proposal cell. Replicas see its stamp, and opaque bytes. */
record Proposal(Stamp stamp, State state, Receipts receipts) {
  private static final int RECEIPT_BYTES = 4 * Long.BYTES;

  /**
   * The base of an object that has no proposal. It may have been forgotten, with its version and
   * its receipts, but all of those were under the floor.
   */
  static Proposal origin(long floor) {
    return new Proposal(Stamp.ZERO, State.absent(floor), new Receipts(List.of(), floor));
  }

  /** The next lap. Without a change the receipts stay, as one of them may still be looked for. */
  Proposal next(Ticket ticket, State after) {
    Stamp next = new Stamp(ticket, stamp.lap() + 1);
    return after.version() == state.version()
        ? new Proposal(next, state, receipts)
        : new Proposal(next, after, receipts.with(Receipt.of(next, after.version())));
  }

  /** About what it takes in memory. */
  int weight() {
    return 256 + state.bytes().length + 56 * receipts.recent().size();
  }

  @SuppressWarnings("ByteBufferBackingArray") // The header allocates the buffer, to the byte.
  Cell toCell() {
    List<Receipt> recent = receipts.recent();
    int size = Long.BYTES + Short.BYTES + recent.size() * RECEIPT_BYTES + state.bytes().length;
    ByteBuffer out = Header.of(state).write(size);
    out.putLong(receipts.horizon()).putShort((short) recent.size());
    for (Receipt r : recent) {
      out.putLong(r.participant()).putLong(r.serial()).putLong(r.lap()).putLong(r.version());
    }
    return new Cell(stamp, out.put(state.bytes()).array());
  }

  /** Reads a proposal cell, or returns null if a newer or a faulty client wrote it. */
  static @Nullable Proposal of(Cell cell) {
    ByteBuffer in = ByteBuffer.wrap(cell.value());
    Header header = Header.read(in);
    if (header == null) {
      return null;
    }
    try {
      long horizon = in.getLong();
      List<Receipt> recent = new ArrayList<>();
      for (int count = Short.toUnsignedInt(in.getShort()); count > 0; count--) {
        recent.add(new Receipt(in.getLong(), in.getLong(), in.getLong(), in.getLong()));
      }
      byte[] bytes = new byte[in.remaining()];
      in.get(bytes);
      return new Proposal(cell.stamp(), header.with(bytes), new Receipts(recent, horizon));
    } catch (BufferUnderflowException truncated) {
      return null;
    }
  }
}
