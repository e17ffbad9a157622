package io.quorate.construction.internal.type.queue;

import io.quorate.construction.internal.object.BinaryReader;
import io.quorate.construction.internal.object.BinaryWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The items of a segment, oldest first. They stay encoded, because most operations only pass them
 * on. Each is its position (how many were offered before it in this generation of the queue), its
 * length and its bytes.
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes or compares the array.
public record EncodedItems(int count, byte[] encoded) {
  public static final EncodedItems NONE = new EncodedItems(0, new byte[0]);

  private static final int HEADER = Long.BYTES + Integer.BYTES;

  /** What each item weighs beyond its encoding, so that small items make small segments. */
  private static final int ITEM_OVERHEAD = 116;

  int weight() {
    return encoded.length + count * ITEM_OVERHEAD;
  }

  public EncodedItems plus(long position, byte[] item) {
    byte[] longer = Arrays.copyOf(encoded, encoded.length + HEADER + item.length);
    ByteBuffer.wrap(longer)
        .position(encoded.length)
        .putLong(position)
        .putInt(item.length)
        .put(item);
    return new EncodedItems(count + 1, longer);
  }

  public EncodedItems minus(long position) {
    int start = startOf(position);
    int end = endOf(start);
    byte[] shorter = Arrays.copyOf(encoded, encoded.length - (end - start));
    System.arraycopy(encoded, end, shorter, start, encoded.length - end);
    return new EncodedItems(count - 1, shorter);
  }

  /** Returns a copy. */
  public byte[] get(long position) {
    int start = startOf(position);
    return Arrays.copyOfRange(encoded, start + HEADER, endOf(start));
  }

  boolean endWith(long position) {
    return endOf(startOf(position)) == encoded.length;
  }

  private int startOf(long position) {
    ByteBuffer in = ByteBuffer.wrap(encoded);
    for (int start = 0; ; start = endOf(start)) {
      QueueType.checkWellFormed(start <= encoded.length - HEADER);
      if (in.getLong(start) == position) {
        return start;
      }
    }
  }

  private int endOf(int start) {
    int length = ByteBuffer.wrap(encoded).getInt(start + Long.BYTES);
    QueueType.checkWellFormed(length >= 0 && length <= encoded.length - start - HEADER);
    return start + HEADER + length;
  }

  void write(BinaryWriter out) {
    out.putInt(count).putInt(encoded.length).put(encoded);
  }

  static EncodedItems read(BinaryReader in) {
    EncodedItems items = new EncodedItems(in.getInt(), in.getBytes(in.getInt()));
    QueueType.checkWellFormed(items.count >= 0 && items.count <= items.encoded.length / HEADER);
    return items;
  }
}
