package io.quorate.construction.internal.object;

import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.function.BiConsumer;

/** Writes the states of queues. Numbers are big-endian, and a list or an array follows its size. */
public final class BinaryWriter {
  private ByteBuffer out = ByteBuffer.allocate(256);

  public BinaryWriter putLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  public BinaryWriter putInt(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public BinaryWriter putBytes(byte[] bytes) {
    room(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes);
    return this;
  }

  public <T> BinaryWriter putAll(Collection<T> elements, BiConsumer<T, BinaryWriter> write) {
    putInt(elements.size());
    elements.forEach(element -> write.accept(element, this));
    return this;
  }

  public BinaryWriter putLongs(Collection<Long> values) {
    return putAll(values, (value, to) -> to.putLong(value));
  }

  public byte[] toBytes() {
    byte[] bytes = new byte[out.position()];
    out.get(0, bytes);
    return bytes;
  }

  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out = ByteBuffer.allocate(2 * out.capacity() + bytes).put(out.flip());
    }
    return out;
  }
}
