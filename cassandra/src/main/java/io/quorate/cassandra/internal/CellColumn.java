package io.quorate.cassandra.internal;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A cell as one column, laid out so that Cassandra's rule for conflicts is the order of stamps.
 *
 * <p>Cassandra keeps the higher write timestamp, and among equals the value that is greater as
 * unsigned bytes ({@code StatementStore.resolveRegular} in its source). So the round is the
 * timestamp, and the value begins with the participant, the serial and the lap, big-endian.
 * Participants compare unsigned, and the other two are never negative. Ties are settled column by
 * column, so a second column could end up with a part of another write.
 */
final class CellColumn {
  private static final int STAMP_BYTES = 3 * Long.BYTES;

  private CellColumn() {}

  static long timestampOf(Cell cell) {
    return cell.ticket().round();
  }

  static ByteBuffer valueOf(Cell cell) {
    return ByteBuffer.allocate(STAMP_BYTES + cell.value().length)
        .putLong(cell.ticket().participant())
        .putLong(cell.ticket().serial())
        .putLong(cell.stamp().lap())
        .put(cell.value())
        .flip();
  }

  /** Reads a column, or returns null if no client of ours can have written it. */
  static @Nullable Cell cellOf(long timestamp, ByteBuffer value) {
    ByteBuffer in = value.slice();
    if (timestamp < 0 || timestamp > Ticket.MAX_ROUND || in.remaining() < STAMP_BYTES) {
      return null;
    }
    Stamp stamp = new Stamp(new Ticket(timestamp, in.getLong(), in.getLong()), in.getLong());
    byte[] content = new byte[in.remaining()];
    in.get(content);
    return stamp.ticket().serial() < 0 || stamp.lap() < 0 ? null : new Cell(stamp, content);
  }
}
