package io.quorate.checker.internal;

import static java.util.stream.Collectors.joining;

import io.quorate.checker.Call;
import io.quorate.checker.Op;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Prints users' values as short single lines, with nothing in them that a terminal would obey. */
public final class DisplayText {
  private static final int MAX_LENGTH = 300;

  private DisplayText() {}

  /** Returns a call's input and what came of it. */
  public static String call(Call<?, ?> call) {
    String input = line(call.input().toString());
    return switch (call.outcome()) {
      case OK -> isUpdateWithoutOutput(call) ? input : input + " -> " + value(call.output());
      case FAILED -> input + " failed";
      case UNKNOWN -> input + " -> ?";
    };
  }

  /**
   * A null output is the answer of a read, but for an update it means that nothing was returned.
   */
  private static boolean isUpdateWithoutOutput(Call<?, ?> call) {
    return call.output() == null && call.input() instanceof Op op && op.argument() != null;
  }

  /** Returns a value much as JSON would write it. */
  public static String value(@Nullable Object value) {
    return line(render(value, 0));
  }

  /** Escapes the text, and cuts out the middle of a long one: values often differ at the end. */
  public static String line(String text) {
    return escape(shorten(text, MAX_LENGTH));
  }

  /** Cuts the middle out of a text that is longer than the limit. */
  public static String shorten(String text, int limit) {
    if (text.codePointCount(0, text.length()) <= limit) {
      return text;
    }
    int half = (limit - 3) / 2;
    return text.substring(0, text.offsetByCodePoints(0, half))
        + "..."
        + text.substring(text.offsetByCodePoints(text.length(), -half));
  }

  /** Replaces control characters and invisible ones by their escapes. */
  public static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int c : text.codePoints().toArray()) {
      switch (Character.getType(c)) {
        case Character.CONTROL,
            Character.FORMAT,
            Character.SURROGATE,
            Character.LINE_SEPARATOR,
            Character.PARAGRAPH_SEPARATOR ->
            out.append(c == '\n' ? "\\n" : String.format("\\u%04x", c));
        default -> out.appendCodePoint(c);
      }
    }
    return out.toString();
  }

  private static String render(@Nullable Object value, int depth) {
    if (depth > CanonicalValues.MAX_DEPTH) {
      return "...";
    }
    if (value instanceof String text) {
      return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
    if (value instanceof Collection<?> items) {
      String inner = items.stream().map(item -> render(item, depth + 1)).collect(joining(", "));
      return items instanceof Set ? "{" + inner + "}" : "[" + inner + "]";
    }
    if (value instanceof Map<?, ?> map) {
      StringJoiner out = new StringJoiner(", ", "{", "}");
      map.forEach((key, item) -> out.add(render(key, depth + 1) + ": " + render(item, depth + 1)));
      return out.toString();
    }
    return String.valueOf(value);
  }
}
