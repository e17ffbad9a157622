package io.quorate.bench.report;

import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A piece of HTML or SVG. Values that are filled into it are escaped, unless they are markup too.
 */
record Markup(String source) {
  /** Fills each {@code %s} of a template. */
  @SuppressWarnings("AnnotateFormatMethod") // The arguments are converted first.
  static Markup of(String template, Object... values) {
    return new Markup(template.formatted(Stream.of(values).map(Markup::sourceOf).toArray()));
  }

  static Markup join(Stream<Markup> parts) {
    return new Markup(parts.map(Markup::source).collect(Collectors.joining("\n")));
  }

  private static String sourceOf(Object value) {
    if (value instanceof Markup markup) {
      return markup.source();
    }
    if (value instanceof Double number) {
      return String.format(Locale.ROOT, "%.1f", number);
    }
    return value
        .toString()
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
