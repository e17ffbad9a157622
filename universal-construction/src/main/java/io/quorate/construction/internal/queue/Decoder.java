package io.quorate.construction.internal.queue;

import io.quorate.construction.internal.types.Spoilt;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Reads what an {@link Encoder} wrote. */
final class Decoder {
  private final ByteBuffer in;

  private Decoder(byte[] bytes) {
    in = ByteBuffer.wrap(bytes);
  }

  /**
   * Reads a whole state.
   *
   * @throws Spoilt if a newer or a faulty client wrote it
   */
  static <T> T decode(byte[] bytes, Function<Decoder, T> read) {
    Decoder decoder = new Decoder(bytes);
    T value = read.apply(decoder);
    check(!decoder.in.hasRemaining());
    return value;
  }

  static void check(boolean wellFormed) {
    if (!wellFormed) {
      throw Spoilt.unreadable(Root.TYPE);
    }
  }

  long getLong() {
    check(in.remaining() >= Long.BYTES);
    return in.getLong();
  }

  int getInt() {
    check(in.remaining() >= Integer.BYTES);
    return in.getInt();
  }

  byte[] getBytes() {
    byte[] bytes = new byte[getSize()];
    in.get(bytes);
    return bytes;
  }

  <T> List<T> getAll(Function<Decoder, T> read) {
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
