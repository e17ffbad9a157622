package io.quorate.client.internal.wire;

import java.util.Comparator;

/** Makes users' text safe to show in messages, and orders it as replicas do. */
public final class Strings {
  private static final int SHOWN = 100;

  /** The order of UTF-8 bytes, in which replicas keep names. UTF-16's order differs from it. */
  public static final Comparator<String> BYTE_ORDER = Strings::compareCodePoints;

  private Strings() {}

  private static int compareCodePoints(String a, String b) {
    for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
      if (a.charAt(i) != b.charAt(i)) {
        return Integer.compare(a.codePointAt(i), b.codePointAt(i));
      }
    }
    return Integer.compare(a.length(), b.length());
  }

  /** Quotes the start of a text, so that it can neither end a log line nor steer a terminal. */
  public static String quote(String text) {
    boolean cut = text.codePointCount(0, text.length()) > SHOWN;
    String shown = cut ? text.substring(0, text.offsetByCodePoints(0, SHOWN)) + "..." : text;
    return '"' + escape(shown.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }

  /** Spells out the characters that do not print. */
  public static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (Character.getType(c)) {
        case Character.CONTROL,
            Character.FORMAT,
            Character.LINE_SEPARATOR,
            Character.PARAGRAPH_SEPARATOR ->
            escaped.append(String.format("\\u%04x", (int) c));
        default -> escaped.append(c);
      }
    }
    return escaped.toString();
  }
}
