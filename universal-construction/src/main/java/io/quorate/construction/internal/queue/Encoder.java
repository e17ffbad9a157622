package io.quorate.construction.internal.queue;

import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.function.BiConsumer;

/** Writes the states of queues. Numbers are big-endian, and a list or an array follows its size. */
final class Encoder {
  private ByteBuffer out = ByteBuffer.allocate(256);

  Encoder putLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  Encoder putInt(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  Encoder putBytes(byte[] bytes) {
    room(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes);
    return this;
  }

  <T> Encoder putAll(Collection<T> elements, BiConsumer<T, Encoder> write) {
    putInt(elements.size());
    elements.forEach(element -> write.accept(element, this));
    return this;
  }

  Encoder putLongs(Collection<Long> values) {
    return putAll(values, (value, to) -> to.putLong(value));
  }

  byte[] toBytes() {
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
