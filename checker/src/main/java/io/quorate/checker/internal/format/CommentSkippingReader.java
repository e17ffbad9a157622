package io.quorate.checker.internal.format;

import java.io.Reader;
import java.util.Iterator;

/**
 * Reads a history's text without its comments. Every line keeps its number, so that a parser's
 * errors name the right one.
 */
final class CommentSkippingReader extends Reader {
  private final Iterator<HistoryText.Line> lines;
  private int lineNumber = 1;
  private String pending = "";
  private int position;

  CommentSkippingReader(HistoryText source) {
    lines = source.lines().iterator();
  }

  @Override
  public int read(char[] buffer, int offset, int length) {
    if (position == pending.length()) {
      if (!lines.hasNext()) {
        return -1;
      }
      HistoryText.Line line = lines.next();
      pending = "\n".repeat(line.number() - lineNumber) + line.text();
      lineNumber = line.number();
      position = 0;
    }
    int count = Math.min(length, pending.length() - position);
    pending.getChars(position, position + count, buffer, offset);
    position += count;
    return count;
  }

  @Override
  public void close() {}
}
