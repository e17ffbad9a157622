package io.quorate.checker.internal.format;

import io.quorate.checker.internal.Values;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import us.bpsm.edn.EdnException;
import us.bpsm.edn.Keyword;
import us.bpsm.edn.Symbol;
import us.bpsm.edn.TaggedValue;
import us.bpsm.edn.parser.Parseable;
import us.bpsm.edn.parser.Parser;
import us.bpsm.edn.parser.Parsers;

/** A cursor over EDN text, which knows its line. Bad text is an IllegalArgumentException. */
final class Edn implements Parseable {
  private static final Parser.Config CONFIG = Parsers.defaultConfiguration();

  private final Parser parser = Parsers.newParser(CONFIG);
  private final String text;
  private int at;
  private int line = 1;
  private int valueLine = 1;

  Edn(String text) {
    this.text = text;
  }

  int line() {
    return line;
  }

  /** Returns the line on which the value taken last began. */
  int valueLine() {
    return valueLine;
  }

  /**
   * Skips blanks, comments and discarded values, and returns the next character without taking it.
   */
  int peek() {
    while (at < text.length()) {
      char c = text.charAt(at);
      if (text.startsWith("#_", at)) {
        at += 2;
        next();
      } else if (Source.isComment(text, at)) {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
      } else if (c == ',' || Source.isBlank(c)) {
        read();
      } else {
        return c;
      }
    }
    return END_OF_INPUT;
  }

  /** Takes the next value. Keywords become strings with their colon, and tags are dropped. */
  @Nullable Object next() {
    valueLine = line;
    Object value;
    try {
      value = parser.nextValue(this);
    } catch (EdnException | IllegalArgumentException | ClassCastException e) {
      throw new IllegalArgumentException(
          at > text.length() ? "the EDN ends inside a value" : "bad EDN: " + e.getMessage(), e);
    } catch (StackOverflowError e) {
      // The parser recurses, and has no limit of its own.
      throw tooDeep();
    }
    if (Parser.END_OF_INPUT.equals(value)) {
      throw new IllegalArgumentException("a value is missing");
    }
    return convert(value, 0);
  }

  private static @Nullable Object convert(@Nullable Object value, int depth) {
    if (depth > Values.MAX_DEPTH) {
      throw tooDeep();
    }
    if (value instanceof TaggedValue tagged) {
      return convert(tagged.getValue(), depth + 1);
    }
    if (value instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, item) -> copy.put(convert(key, depth + 1), convert(item, depth + 1)));
      return copy;
    }
    if (value instanceof Collection<?> items) {
      Collection<@Nullable Object> copy =
          items instanceof Set ? new LinkedHashSet<>() : new ArrayList<>();
      items.forEach(item -> copy.add(convert(item, depth + 1)));
      return copy;
    }
    return value instanceof Keyword || value instanceof Symbol
        ? value.toString()
        : Values.plain(value);
  }

  private static IllegalArgumentException tooDeep() {
    return new IllegalArgumentException(
        "values are nested more than " + Values.MAX_DEPTH + " deep");
  }

  @Override
  public int read() {
    int c = at < text.length() ? text.charAt(at) : END_OF_INPUT;
    at++;
    line += c == '\n' ? 1 : 0;
    return c;
  }

  @Override
  public void unread(int c) {
    at--;
    line -= c == '\n' ? 1 : 0;
  }

  @Override
  public void close() {
    at = text.length();
  }
}
