package io.quorate.checker.internal.format;

import java.io.Reader;
import java.util.Iterator;

/** A source's text without its comments, in which every line keeps its number. */
final class LinesReader extends Reader {
  private final Iterator<Source.Line> lines;
  private int lineNumber = 1;
  private String pending = "";
  private int at;

  LinesReader(Source source) {
    lines = source.lines();
  }

  @Override
  public int read(char[] buffer, int offset, int length) {
    if (at == pending.length()) {
      if (!lines.hasNext()) {
        return -1;
      }
      Source.Line line = lines.next();
      pending = "\n".repeat(line.number() - lineNumber) + line.text();
      lineNumber = line.number();
      at = 0;
    }
    int count = Math.min(length, pending.length() - at);
    pending.getChars(at, at + count, buffer, offset);
    at += count;
    return count;
  }

  @Override
  public void close() {}
}
