package io.quorate.checker.internal.format;

import io.quorate.checker.HistoryFormatException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The text of a file, decoded, with every line ended by a line feed alone. */
public record HistoryText(String name, String text) {
  private static final int MAX_BYTES = 512 << 20;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  record Line(int number, String text) {}

  /** Reads a stream to its end. Errors call it by the given name. */
  public static HistoryText read(InputStream in, String name) throws IOException {
    byte[] bytes = in.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new HistoryFormatException(name, 1, "the file is larger than 512 MiB");
    }
    CharsetDecoder decoder = charsetOf(bytes).newDecoder();
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    boolean malformed = decoder.decode(ByteBuffer.wrap(bytes), chars, true).isError();
    String text = chars.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
    if (malformed) {
      int line = 1 + (int) text.chars().filter(c -> c == '\n').count();
      throw new HistoryFormatException(
          name, line, "this is not " + decoder.charset() + " text; save the file as UTF-8");
    }
    return new HistoryText(name, text);
  }

  /**
   * Detects the encoding from the byte-order mark, or else from the zero bytes around a first
   * character that is ASCII.
   */
  public static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 4) {
      return StandardCharsets.UTF_8;
    }
    int first = ByteBuffer.wrap(bytes).getInt();
    if (first >>> 16 == 0) {
      return Charset.forName("UTF-32BE");
    }
    if ((first & 0xFFFF) == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (first >>> 16 == 0xFEFF || bytes[0] == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return first >>> 16 == 0xFFFE || bytes[1] == 0
        ? StandardCharsets.UTF_16LE
        : StandardCharsets.UTF_8;
  }

  /**
   * Returns whether a character between two entries can be skipped. That includes a byte-order
   * mark, because files that were concatenated have one for each part.
   */
  static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == BYTE_ORDER_MARK;
  }

  /** Returns whether a comment starts here. EDN's {@code #_} and tagged maps are not comments. */
  static boolean isComment(String text, int at) {
    if (!text.startsWith("#", at)) {
      return text.startsWith(";", at) || text.startsWith("//", at);
    }
    int end = at + 1;
    while (end < text.length()
        && (Character.isLetterOrDigit(text.charAt(end)) || ".-_/".indexOf(text.charAt(end)) >= 0)) {
      end++;
    }
    boolean tagged =
        end > at + 1
            && Character.isLetter(text.charAt(at + 1))
            && (text.startsWith("{", end) || text.startsWith(" {", end));
    return !tagged && !text.startsWith("#_", at);
  }

  /** Returns the lines that are neither blank nor comments, trimmed. */
  Stream<Line> lines() {
    AtomicInteger number = new AtomicInteger();
    return text.lines()
        .map(
            line -> {
              stopIfInterrupted();
              return new Line(number.incrementAndGet(), trim(line));
            })
        .filter(line -> !line.text().isEmpty() && !isComment(line.text(), 0));
  }

  /** Passes each of the {@link #lines} to a reader, and names the line that it refuses. */
  void forEachLine(Consumer<Line> reader) throws HistoryFormatException {
    for (Line line : (Iterable<Line>) lines()::iterator) {
      try {
        reader.accept(line);
      } catch (IllegalArgumentException e) {
        throw error(line.number(), String.valueOf(e.getMessage()));
      }
    }
  }

  /** Every loop over a file calls this, so that a caller can put a time limit on reading. */
  static void stopIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
  }

  HistoryFormatException error(int line, String reason) {
    return new HistoryFormatException(name, line, reason);
  }

  private static String trim(String line) {
    int from = 0;
    int to = line.length();
    while (from < to && isBlank(line.charAt(from))) {
      from++;
    }
    while (from < to && isBlank(line.charAt(to - 1))) {
      to--;
    }
    return line.substring(from, to);
  }
}
