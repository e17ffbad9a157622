package io.quorate.construction.internal.object;

import io.quorate.construction.internal.type.queue.QueueState;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Reads what an {@link BinaryWriter} wrote. */
public final class BinaryReader {
  private final ByteBuffer in;

  private BinaryReader(byte[] bytes) {
    in = ByteBuffer.wrap(bytes);
  }

  /**
   * Reads a whole state.
   *
   * @throws UnreadableState if a newer or a faulty client wrote it
   */
  public static <T> T decode(byte[] bytes, Function<BinaryReader, T> read) {
    BinaryReader decoder = new BinaryReader(bytes);
    T value = read.apply(decoder);
    check(!decoder.in.hasRemaining());
    return value;
  }

  public static void check(boolean wellFormed) {
    if (!wellFormed) {
      throw UnreadableState.ofType(QueueState.TYPE);
    }
  }

  public long getLong() {
    check(in.remaining() >= Long.BYTES);
    return in.getLong();
  }

  public int getInt() {
    check(in.remaining() >= Integer.BYTES);
    return in.getInt();
  }

  public byte[] getBytes() {
    byte[] bytes = new byte[getSize()];
    in.get(bytes);
    return bytes;
  }

  public <T> List<T> getAll(Function<BinaryReader, T> read) {
    List<T> elements = new ArrayList<>();
    for (int left = getSize(); left > 0; left--) {
      elements.add(read.apply(this));
    }
    return elements;
  }

  private int getSize() {
    int size = getInt();
    check(size >= 0 && size <= in.remaining());
    return size;
  }
}
