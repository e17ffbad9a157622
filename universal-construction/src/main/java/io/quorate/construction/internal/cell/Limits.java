package io.quorate.construction.internal.cell;

import static java.util.Objects.requireNonNull;

/** The sizes that clients and replicas agree on. */
public final class Limits {
  public static final int MAX_NAME_BYTES = 1024;
  public static final int MAX_VALUE_BYTES = 1 << 20;
  public static final int MAX_TYPE_BYTES = 255;

  /** A user's name, and the path of a register within an algorithm. */
  public static final int MAX_CELL_NAME_BYTES = MAX_NAME_BYTES + 1024;

  /** A value, with the type and the receipts of its proposal. */
  public static final int MAX_CELL_BYTES = MAX_VALUE_BYTES + (64 << 10);

  /** A proposal may also hold the value of a transaction's intent, and its commit records. */
  public static final int MAX_MARKED_CELL_BYTES = MAX_CELL_BYTES + MAX_VALUE_BYTES + (640 << 10);

  private Limits() {}

  /** Returns the text if UTF-8 can hold it exactly, in so many bytes. */
  public static String checkText(String what, String text, int maxBytes) {
    long bytes = 0;
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      if (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE) {
        throw new IllegalArgumentException(
            "the " + what + " is not valid Unicode: half a surrogate pair at index " + i);
      }
      bytes += c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
      i += Character.charCount(c);
    }
    checkSize(what, bytes, maxBytes);
    return text;
  }

  public static byte[] checkValue(String what, byte[] value) {
    checkSize(what, requireNonNull(value, what).length, MAX_VALUE_BYTES);
    return value;
  }

  public static void checkSize(String what, long bytes, int maxBytes) {
    if (bytes > maxBytes) {
      throw new IllegalArgumentException(
          "the " + what + " is too large: " + bytes + " bytes, and the limit is " + maxBytes);
    }
  }
}
