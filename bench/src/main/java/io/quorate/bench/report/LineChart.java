package io.quorate.bench.report;

import io.quorate.bench.result.SystemUnderTest;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;

/**
 * A chart of lines over evenly spaced steps. The vertical scale is logarithmic, since the systems
 * lie orders of magnitude apart.
 */
record LineChart(
    String title, String xAxisLabel, DoubleFunction<String> stepLabel, List<Series> series) {
  private static final int HEIGHT = 330;
  private static final double LEFT = 76;
  private static final double RIGHT = 690;
  private static final double TOP = 44;
  private static final double BOTTOM = HEIGHT - 50;

  /** One line: a value for each of some steps. */
  record Series(SystemUnderTest system, String label, boolean dashed, Map<Double, Double> points) {
    Series {
      points = new TreeMap<>(points);
      points.values().removeIf(value -> value <= 0);
    }
  }

  Optional<Markup> draw() {
    List<Series> lines = series.stream().filter(line -> !line.points().isEmpty()).toList();
    if (lines.isEmpty()) {
      return Optional.empty();
    }
    Svg svg = new Svg();
    svg.heading(12, 22, title);
    DoubleUnaryOperator x = horizontal(svg, lines);
    DoubleUnaryOperator y = vertical(svg, lines);
    for (int i = 0; i < lines.size(); i++) {
      plot(svg, lines.get(i), x, y);
      double at = TOP + 6 + 22 * i;
      stroke(svg, lines.get(i), Markup.of("%s,%s %s,%s", RIGHT + 20, at, RIGHT + 46, at));
      svg.text(RIGHT + 54, at + 4, "start", Svg.TEXT_COLOUR, lines.get(i).label());
    }
    return Optional.of(svg.finish(HEIGHT, title));
  }

  private DoubleUnaryOperator horizontal(Svg svg, List<Series> lines) {
    List<Double> steps =
        lines.stream()
            .flatMap(line -> line.points().keySet().stream())
            .distinct()
            .sorted()
            .toList();
    DoubleUnaryOperator x =
        step -> LEFT + (RIGHT - LEFT) * (steps.indexOf(step) + 0.5) / steps.size();
    for (double step : steps) {
      svg.text(
          x.applyAsDouble(step), BOTTOM + 18, "middle", Svg.MUTED_COLOUR, stepLabel.apply(step));
    }
    svg.text((LEFT + RIGHT) / 2, BOTTOM + 38, "middle", Svg.MUTED_COLOUR, xAxisLabel);
    return x;
  }

  private static DoubleUnaryOperator vertical(Svg svg, List<Series> lines) {
    DoubleSummaryStatistics powers =
        lines.stream()
            .flatMap(line -> line.points().values().stream())
            .mapToDouble(Math::log10)
            .summaryStatistics();
    int low = (int) Math.floor(powers.getMin());
    int high = Math.max(low + 1, (int) Math.ceil(powers.getMax()));
    DoubleUnaryOperator y =
        value -> BOTTOM - (BOTTOM - TOP) * (Math.log10(value) - low) / (high - low);
    for (int power = low; power <= high; power++) {
      double value = Math.pow(10, power);
      double at = y.applyAsDouble(value);
      svg.line(LEFT, at, RIGHT, at, Svg.GRID_COLOUR);
      svg.text(LEFT - 8, at + 4, "end", Svg.MUTED_COLOUR, Figures.of(value));
    }
    return y;
  }

  private static void plot(Svg svg, Series line, DoubleUnaryOperator x, DoubleUnaryOperator y) {
    stroke(
        svg,
        line,
        Markup.join(
            line.points().entrySet().stream()
                .map(
                    p ->
                        Markup.of(
                            "%s,%s", x.applyAsDouble(p.getKey()), y.applyAsDouble(p.getValue())))));
    line.points()
        .forEach(
            (step, value) ->
                svg.add(
                    "<circle cx='%s' cy='%s' r='3.5' fill='%s'><title>%s: %s</title></circle>",
                    x.applyAsDouble(step),
                    y.applyAsDouble(value),
                    Svg.colour(line.system()),
                    line.label(),
                    Figures.of(value)));
  }

  private static void stroke(Svg svg, Series line, Markup points) {
    svg.add(
        "<polyline points='%s' fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s'/>",
        points, Svg.colour(line.system()), line.dashed() ? "5 4" : "none");
  }
}
