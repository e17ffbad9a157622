package io.quorate.checker.internal.html;

import io.quorate.checker.internal.DisplayText;

/** Builds markup from templates, escaping all that is put into them. */
final class HtmlBuilder {
  private final StringBuilder out = new StringBuilder();

  /** Appends trusted markup, with each {@code {}} in it replaced by the next value as text. */
  void add(String template, Object... values) {
    int from = 0;
    for (Object value : values) {
      int placeholder = template.indexOf("{}", from);
      out.append(template, from, placeholder).append(escape(value.toString()));
      from = placeholder + 2;
    }
    out.append(template, from, template.length()).append('\n');
  }

  private static String escape(String text) {
    return DisplayText.escape(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  @Override
  public String toString() {
    return out.toString();
  }
}
