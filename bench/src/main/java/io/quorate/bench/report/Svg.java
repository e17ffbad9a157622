package io.quorate.bench.report;

import io.quorate.bench.result.SystemUnderTest;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds an SVG drawing. It needs no style sheet, and so looks the same in a page and as a file.
 */
final class Svg {
  static final int WIDTH = 920;
  static final String TEXT_COLOUR = "#1f2328";
  static final String MUTED_COLOUR = "#59636e";
  static final String GRID_COLOUR = "#e3e6ea";

  private final List<Markup> shapes = new ArrayList<>();

  /** Quorate gets blues. The others get colours that colour-blind readers can tell apart too. */
  static String colour(SystemUnderTest system) {
    return switch (system) {
      case CLASSIC -> "#8c97a8";
      case QUORATE -> "#0b5cad";
      case GATEWAY -> "#56b4e9";
      case PAXOS -> "#b3569a";
      case ZOOKEEPER -> "#e69f00";
      case ETCD -> "#009e73";
    };
  }

  void heading(double x, double y, String text) {
    add(
        "<text x='%s' y='%s' font-size='14' font-weight='600' fill='%s'>%s</text>",
        x, y, TEXT_COLOUR, text);
  }

  /** The anchor is start, middle or end. */
  void text(double x, double y, String anchor, String colour, String text) {
    add("<text x='%s' y='%s' text-anchor='%s' fill='%s'>%s</text>", x, y, anchor, colour, text);
  }

  void line(double x1, double y1, double x2, double y2, String colour) {
    add("<path d='M%s %sL%s %s' stroke='%s'/>", x1, y1, x2, y2, colour);
  }

  void add(String template, Object... values) {
    shapes.add(Markup.of(template, values));
  }

  Markup finish(int height, String title) {
    return Markup.of(
        """
        <svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %s %s' width='%s' height='%s' \
        role='img' aria-label='%s' font-family='system-ui, sans-serif' font-size='12'>
        <rect width='%s' height='%s' fill='#fff'/>
        %s
        </svg>
        """,
        WIDTH, height, WIDTH, height, title, WIDTH, height, Markup.join(shapes.stream()));
  }
}
