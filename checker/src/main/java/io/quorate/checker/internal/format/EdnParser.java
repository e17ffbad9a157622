package io.quorate.checker.internal.format;

import io.quorate.checker.internal.CanonicalValues;
import io.quorate.checker.internal.DisplayText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import us.bpsm.edn.EdnException;
import us.bpsm.edn.Keyword;
import us.bpsm.edn.Symbol;
import us.bpsm.edn.Tag;
import us.bpsm.edn.parser.Parser;
import us.bpsm.edn.parser.Parsers;
import us.bpsm.edn.parser.TagHandler;
import us.bpsm.edn.parser.Token;

/**
 * Reads EDN values one at a time, and keeps track of the line. Malformed text causes an
 * IllegalArgumentException. The library's own parser has no limits, so values are put together here
 * from its tokens.
 */
final class EdnParser {
  static final int END_OF_INPUT = EdnTokenizer.END_OF_INPUT;

  /** Comparing two maps can take twice as long for each level of maps within their keys. */
  private static final int MAX_KEY_DEPTH = 4;

  private static final Parser.Config CONFIG = Parsers.defaultConfiguration();

  private final EdnTokenizer tokens;
  private int valueLine = 1;
  private int keyDepth;

  EdnParser(String text) {
    tokens = new EdnTokenizer(text);
  }

  int line() {
    return tokens.line();
  }

  /** Returns the line on which the value taken last began. */
  int valueLine() {
    return valueLine;
  }

  /**
   * Skips blanks, comments and discarded values, and returns the next character without taking it.
   */
  int peek() {
    for (tokens.skipLineComments(); tokens.take("#_"); tokens.skipLineComments()) {
      next();
    }
    return tokens.peek();
  }

  /** Takes one character. */
  int read() {
    return tokens.read();
  }

  /** Takes the next value. Keywords become strings with their colon, and tags are dropped. */
  @Nullable Object next() {
    valueLine = line();
    try {
      Object first = token(0);
      if (first == Token.END_OF_INPUT) {
        throw new IllegalArgumentException("a value is missing");
      }
      return value(first, 0);
    } catch (EdnException e) {
      throw tokens.isPastEnd() ? truncated() : syntaxError(String.valueOf(e.getMessage()));
    }
  }

  /** Takes the next token that is not part of a discarded value. */
  private @Nullable Object token(int depth) {
    if (depth > CanonicalValues.MAX_DEPTH + 1) {
      throw CanonicalValues.tooDeep();
    }
    Object token = tokens.next();
    while (token == Token.DISCARD) {
      value(token(depth + 1), depth + 1);
      token = tokens.next();
    }
    return token;
  }

  private @Nullable Object value(@Nullable Object first, int depth) {
    if (depth > CanonicalValues.MAX_DEPTH) {
      throw CanonicalValues.tooDeep();
    }
    if (first instanceof Tag tag) {
      return tagged(tag, value(token(depth + 1), depth + 1));
    }
    if (!(first instanceof Token token)) {
      return first instanceof Keyword || first instanceof Symbol ? first.toString() : first;
    }
    return switch (token) {
      case NIL -> null;
      case BEGIN_LIST -> list(Token.END_LIST, depth + 1);
      case BEGIN_VECTOR -> list(Token.END_VECTOR, depth + 1);
      case BEGIN_SET -> set(depth + 1);
      case BEGIN_MAP -> map("", depth + 1);
      case DEFAULT_NAMESPACE_FOLLOWS -> namespacedMap(depth + 1);
      case END_OF_INPUT -> throw truncated();
      default -> throw syntaxError("a closing bracket is out of place");
    };
  }

  /** Only {@code #inst} and {@code #uuid} mean anything, and each takes a string. */
  private static @Nullable Object tagged(Tag tag, @Nullable Object value) {
    TagHandler handler = CONFIG.getTagHandler(tag);
    return handler != null && value instanceof String ? handler.transform(tag, value) : value;
  }

  private List<@Nullable Object> list(Token end, int depth) {
    List<@Nullable Object> items = new ArrayList<>();
    for (Object token = token(depth); token != end; token = token(depth)) {
      items.add(value(token, depth));
    }
    return items;
  }

  private Set<@Nullable Object> set(int depth) {
    Set<@Nullable Object> items = new LinkedHashSet<>();
    for (Object token = token(depth); token != Token.END_MAP_OR_SET; token = token(depth)) {
      Object item = value(token, depth);
      if (!items.add(item)) {
        throw syntaxError("a set holds " + DisplayText.value(item) + " twice");
      }
    }
    return items;
  }

  private Map<@Nullable Object, @Nullable Object> namespacedMap(int depth) {
    if (tokens.next() instanceof Symbol namespace && tokens.next() == Token.BEGIN_MAP) {
      return map(namespace.getName(), depth);
    }
    throw syntaxError("#: must be followed by a namespace and a map");
  }

  private Map<@Nullable Object, @Nullable Object> map(String namespace, int depth) {
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (Object token = token(depth); token != Token.END_MAP_OR_SET; token = token(depth)) {
      if (++keyDepth > MAX_KEY_DEPTH) {
        throw new IllegalArgumentException(
            "maps are nested more than " + MAX_KEY_DEPTH + " deep as one another's keys");
      }
      Object key = value(namespace.isEmpty() ? token : qualified(token, namespace), depth);
      keyDepth--;
      if (map.containsKey(key)) {
        throw syntaxError("a map has the key " + DisplayText.value(key) + " twice");
      }
      map.put(key, value(token(depth), depth));
    }
    return map;
  }

  /** In {@code #:ns{:a 1 :_/b 2}}, the keys are {@code :ns/a} and {@code :b}. */
  private static @Nullable Object qualified(@Nullable Object key, String namespace) {
    if (!(key instanceof Keyword || key instanceof Symbol)) {
      return key;
    }
    String colon = key instanceof Keyword ? ":" : "";
    String name = key.toString().substring(colon.length());
    return colon + (name.contains("/") ? name.replaceFirst("^_/", "") : namespace + "/" + name);
  }

  private static IllegalArgumentException truncated() {
    return new IllegalArgumentException("the EDN ends inside a value");
  }

  private static IllegalArgumentException syntaxError(String reason) {
    return new IllegalArgumentException("bad EDN: " + reason);
  }
}
