package io.quorate.server.internal.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.ScanRequest;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Encodes a cell as a RocksDB entry. The key is a letter for the kind, followed by the name. The
 * value is the stamp, followed by the cell's content.
 */
final class CellFormat {
  static final byte[] FLOOR_KEY = "#floor".getBytes(UTF_8);
  static final int STAMP_BYTES = 4 * Long.BYTES;

  private CellFormat() {}

  static byte[] key(CellKey key) {
    byte[] name = key.name().getBytes(UTF_8);
    return ByteBuffer.allocate(1 + name.length).put(letterOf(key.kind())).put(name).array();
  }

  /** The lowest key above all those that the scan may find. */
  static byte[] keyAbove(ScanRequest scan) {
    // UTF-8 has no byte 0xFF, so adding one to the last byte never carries.
    byte[] abovePrefix = key(new CellKey(scan.kind(), scan.prefix()));
    abovePrefix[abovePrefix.length - 1]++;
    byte[] aboveLast = key(new CellKey(scan.kind(), scan.last() + '\0'));
    boolean endsAtLast =
        !scan.last().isEmpty() && Arrays.compareUnsigned(aboveLast, abovePrefix) < 0;
    return endsAtLast ? aboveLast : abovePrefix;
  }

  static String nameOf(byte[] key) {
    return new String(key, 1, key.length - 1, UTF_8);
  }

  static byte[] value(Cell cell) {
    return ByteBuffer.allocate(STAMP_BYTES + cell.value().length)
        .putLong(cell.ticket().round())
        .putLong(cell.ticket().participant())
        .putLong(cell.ticket().serial())
        .putLong(cell.stamp().lap())
        .put(cell.value())
        .array();
  }

  static Cell cell(byte[] value, int length) {
    ByteBuffer in = ByteBuffer.wrap(value);
    Stamp stamp = new Stamp(new Ticket(in.getLong(), in.getLong(), in.getLong()), in.getLong());
    return new Cell(stamp, Arrays.copyOfRange(value, STAMP_BYTES, length));
  }

  private static byte letterOf(CellKind kind) {
    return switch (kind) {
      case RACE -> 'r';
      case PROPOSAL -> 'p';
      case REGISTER -> 'a';
      case MEMORY -> 'm';
    };
  }
}
