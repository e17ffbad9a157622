package io.quorate.client.internal.wire;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One replica's proposal for one name, in the answer to a scan. A page of these is packed into one
 * array, because a thousand nested messages would cost more than reading them from the disk.
 *
 * @param stamp the proposal's
 * @param state its header, and its bytes if they were asked for. It is null if the proposal is
 *     unreadable, or if the race was above it. Only a read can then tell the state.
 * @param size the number of the state's bytes
 */
public record ScannedState(String name, Stamp stamp, @Nullable ObjectState state, int size) {
  public void write(BinaryWriter out) {
    Ticket ticket = stamp.ticket();
    out.putText(name).putLong(ticket.round()).putLong(ticket.participant());
    out.putLong(ticket.serial()).putLong(stamp.lap()).putInt(state == null ? -1 : size);
    if (state != null) {
      StateHeader.of(state).writeTo(out);
      out.putArray(state.bytes());
    }
  }

  /**
   * Reads a page.
   *
   * @throws UnreadableState if it is malformed
   */
  public static List<ScannedState> readAll(byte[] page) {
    BinaryReader in = new BinaryReader("listing", page);
    List<ScannedState> states = new ArrayList<>();
    while (in.remaining() > 0) {
      String name = in.getShortText(Limits.MAX_CELL_NAME_BYTES);
      Stamp stamp = new Stamp(new Ticket(in.getLong(), in.getLong(), in.getLong()), in.getLong());
      int size = in.getInt();
      ObjectState state =
          size < 0 ? null : StateHeader.read(in).with(in.getArray(Limits.MAX_CELL_BYTES));
      states.add(new ScannedState(name, stamp, state, size));
    }
    return states;
  }
}
