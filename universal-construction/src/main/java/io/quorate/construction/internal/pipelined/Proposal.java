package io.quorate.construction.internal.pipelined;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.types.State;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The content of an object's proposal cell. Replicas see its stamp, and opaque bytes. */
record Proposal(Stamp stamp, State state, Receipts receipts) {
  private static final byte FORMAT = 1;
  private static final int HEADER_BYTES = 1 + 2 * Long.BYTES + Short.BYTES + 1;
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

  Cell toCell() {
    byte[] type = state.type().getBytes(UTF_8);
    List<Receipt> recent = receipts.recent();
    int size = HEADER_BYTES + recent.size() * RECEIPT_BYTES + type.length + state.bytes().length;
    ByteBuffer out = ByteBuffer.allocate(size);
    out.put(FORMAT).putLong(state.version()).putLong(receipts.horizon());
    out.putShort((short) recent.size());
    for (Receipt r : recent) {
      out.putLong(r.participant()).putLong(r.serial()).putLong(r.lap()).putLong(r.version());
    }
    out.put((byte) type.length).put(type).put(state.bytes());
    return new Cell(stamp, out.array());
  }

  /** Reads a proposal cell, or returns null if a newer or a faulty client wrote it. */
  static @Nullable Proposal of(Cell cell) {
    ByteBuffer in = ByteBuffer.wrap(cell.value());
    try {
      if (in.get() != FORMAT) {
        return null;
      }
      long version = in.getLong();
      long horizon = in.getLong();
      List<Receipt> recent = new ArrayList<>();
      for (int count = Short.toUnsignedInt(in.getShort()); count > 0; count--) {
        recent.add(new Receipt(in.getLong(), in.getLong(), in.getLong(), in.getLong()));
      }
      byte[] type = new byte[Byte.toUnsignedInt(in.get())];
      in.get(type);
      byte[] bytes = new byte[in.remaining()];
      in.get(bytes);
      State state = new State(new String(type, UTF_8), bytes, version);
      return new Proposal(cell.stamp(), state, new Receipts(recent, horizon));
    } catch (BufferUnderflowException truncated) {
      return null;
    }
  }
}
