package io.quorate.construction.internal.object;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.cell.Limits;
import io.quorate.construction.internal.cell.ObjectNames;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Reads what a {@link BinaryWriter} wrote. A newer or a faulty client may have written anything, so
 * every method throws {@link UnreadableState} if the bytes do not fit.
 */
public final class BinaryReader {
  private final String type;
  private final ByteBuffer in;

  /** The type is for the message of a failure. */
  public BinaryReader(String type, byte[] bytes) {
    this.type = type;
    this.in = ByteBuffer.wrap(bytes);
  }

  /** Reads a value that takes up all the bytes. */
  public static <T> T decode(String type, byte[] bytes, Function<BinaryReader, T> read) {
    BinaryReader reader = new BinaryReader(type, bytes);
    T value = read.apply(reader);
    reader.check(reader.remaining() == 0);
    return value;
  }

  public void check(boolean wellFormed) {
    if (!wellFormed) {
      throw UnreadableState.ofType(type);
    }
  }

  public int remaining() {
    return in.remaining();
  }

  public int getUnsignedByte() {
    return Byte.toUnsignedInt(require(Byte.BYTES).get());
  }

  public int getUnsignedShort() {
    return require(Short.BYTES).getChar();
  }

  public int getInt() {
    return require(Integer.BYTES).getInt();
  }

  public long getLong() {
    return require(Long.BYTES).getLong();
  }

  public byte[] getBytes(int length) {
    require(length);
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }

  /** Reads bytes that follow their length, which must not be above the limit. */
  public byte[] getArray(int maxLength) {
    int length = getInt();
    check(length <= maxLength);
    return getBytes(length);
  }

  public String getText(int length) {
    String text = StoredText.decode(getBytes(length));
    check(text != null);
    return requireNonNull(text);
  }

  /** Reads what {@link BinaryWriter#putText} wrote, which must not be longer than the limit. */
  public String getShortText(int maxBytes) {
    int length = getUnsignedShort();
    check(length <= maxBytes);
    return getText(length);
  }

  /** Reads the name of a user's object. Nodes act on such names with all rights. */
  public String getName() {
    String name = getShortText(Limits.MAX_NAME_BYTES);
    check(!name.isEmpty() && !ObjectNames.isReserved(name));
    return name;
  }

  public <T> List<T> getList(int size, Function<BinaryReader, T> read) {
    require(size); // Each element takes at least a byte.
    List<T> elements = new ArrayList<>();
    for (int left = size; left > 0; left--) {
      elements.add(read.apply(this));
    }
    return elements;
  }

  /** Reads a list that follows its size. */
  public <T> List<T> getAll(Function<BinaryReader, T> read) {
    return getList(getInt(), read);
  }

  private ByteBuffer require(int bytes) {
    check(bytes >= 0 && bytes <= in.remaining());
    return in;
  }
}
