package io.quorate.construction.internal.object;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;

/** Writes proposals and the states of the built-in types. Numbers are big-endian. */
public final class BinaryWriter {
  private ByteBuffer out;

  public BinaryWriter() {
    this(256);
  }

  /** If the capacity turns out exact, nothing is copied. */
  public BinaryWriter(int capacity) {
    out = ByteBuffer.allocate(capacity);
  }

  public BinaryWriter putByte(int value) {
    room(Byte.BYTES).put((byte) value);
    return this;
  }

  public BinaryWriter putShort(int value) {
    room(Short.BYTES).putShort((short) value);
    return this;
  }

  public BinaryWriter putInt(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public BinaryWriter putLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  public BinaryWriter put(byte[] bytes) {
    room(bytes.length).put(bytes);
    return this;
  }

  /** Writes the length of the array, and then its bytes. */
  public BinaryWriter putArray(byte[] bytes) {
    return putInt(bytes.length).put(bytes);
  }

  /** Writes a text of less than 64 KiB as UTF-8, after its length in two bytes. */
  public BinaryWriter putText(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return putShort(bytes.length).put(bytes);
  }

  /** Writes the size of the list, and then its elements. */
  public <T> BinaryWriter putAll(Collection<T> elements, BiConsumer<T, BinaryWriter> write) {
    putInt(elements.size());
    elements.forEach(element -> write.accept(element, this));
    return this;
  }

  public BinaryWriter putLongs(Collection<Long> values) {
    return putAll(values, (value, to) -> to.putLong(value));
  }

  @SuppressWarnings("ByteBufferBackingArray") // The buffer is our own, and begins with its array.
  public byte[] toBytes() {
    return out.hasRemaining() ? Arrays.copyOf(out.array(), out.position()) : out.array();
  }

  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out = ByteBuffer.allocate(2 * out.capacity() + bytes).put(out.flip());
    }
    return out;
  }
}
