package io.quorate.primitives;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Joins byte strings into one and splits them again. Each is preceded by its length in four bytes.
 */
final class LengthPrefixed {
  private LengthPrefixed() {}

  static byte[] join(List<byte[]> parts) {
    var joined = ByteBuffer.allocate(parts.stream().mapToInt(p -> Integer.BYTES + p.length).sum());
    parts.forEach(part -> joined.putInt(part.length).put(part));
    return joined.array();
  }

  static List<byte[]> split(byte[] bytes) {
    List<byte[]> parts = new ArrayList<>();
    for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
      int length = rest.remaining() < Integer.BYTES ? -1 : rest.getInt();
      if (length < 0 || length > rest.remaining()) {
        throw new IllegalArgumentException("part " + parts.size() + " of the value is cut short");
      }
      byte[] part = new byte[length];
      rest.get(part);
      parts.add(part);
    }
    return parts;
  }

  static List<byte[]> split(byte[] bytes, int expected) {
    List<byte[]> parts = split(bytes);
    if (parts.size() != expected) {
      throw new IllegalArgumentException("expected " + expected + " parts, not " + parts.size());
    }
    return parts;
  }
}
