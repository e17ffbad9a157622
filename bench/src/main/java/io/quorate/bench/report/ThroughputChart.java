package io.quorate.bench.report;

import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.Spread;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.workload.WorkloadSizes;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Draws a panel of bars for each workload on many keys. Each panel has its own scale, which begins
 * at zero.
 */
final class ThroughputChart {
  private static final int COLUMNS = 2;
  private static final double PANEL = (double) Svg.WIDTH / COLUMNS;
  private static final double LABELS = 128;
  private static final double LONGEST = PANEL - LABELS - 76;
  private static final int ROW = 21;
  private static final int TOP = 34;

  private static final Set<Scenario> SCENARIOS =
      EnumSet.of(
          Scenario.UPDATES,
          Scenario.WARM,
          Scenario.COLD,
          Scenario.READS,
          Scenario.YCSB_A,
          Scenario.YCSB_B,
          Scenario.YCSB_F);

  /** The headline's panels come first. */
  private static final Comparator<Load> ORDER =
      Comparator.comparing((Load load) -> load.clients() != WorkloadSizes.HEADLINE_CLIENTS)
          .thenComparingInt(Load::clients)
          .thenComparing(Load::scenario);

  private record Load(Scenario scenario, int clients) {
    String title() {
      return scenario.title() + ", " + clients + (clients == 1 ? " client" : " clients");
    }
  }

  private ThroughputChart() {}

  static Optional<Markup> draw(List<SystemResult> all) {
    List<Load> loads =
        all.stream()
            .flatMap(system -> system.measurements().stream())
            .filter(m -> SCENARIOS.contains(m.scenario()) && m.usable())
            .map(m -> new Load(m.scenario(), m.clients()))
            .distinct()
            .sorted(ORDER)
            .toList();
    if (loads.isEmpty()) {
      return Optional.empty();
    }
    List<SystemResult> systems = all.stream().filter(s -> !s.measurements().isEmpty()).toList();
    int panelHeight = ROW * systems.size() + 44;
    Svg svg = new Svg();
    String title =
        "Operations a second: the median of the repeats, and a line from the lowest to the highest";
    svg.text(12, 20, "start", Svg.MUTED_COLOUR, title);
    for (int i = 0; i < loads.size(); i++) {
      int row = i / COLUMNS;
      panel(svg, PANEL * (i % COLUMNS), TOP + row * panelHeight, loads.get(i), systems);
    }
    int rows = (loads.size() + COLUMNS - 1) / COLUMNS;
    return Optional.of(svg.finish(TOP + rows * panelHeight, title));
  }

  private static void panel(
      Svg svg, double left, double top, Load load, List<SystemResult> systems) {
    double most =
        systems.stream()
            .flatMap(system -> system.find(load.scenario(), load.clients()).stream())
            .mapToDouble(m -> m.perSecond().max())
            .max()
            .orElseThrow();
    svg.heading(left + 12, top + 16, load.title());
    double zero = left + LABELS;
    double y = top + 16;
    for (SystemResult system : systems) {
      y += ROW;
      svg.text(zero - 8, y + 4, "end", Svg.TEXT_COLOUR, system.system().title());
      Optional<Spread> rate = system.find(load.scenario(), load.clients()).map(m -> m.perSecond());
      if (rate.isPresent()) {
        bar(svg, zero, y, LONGEST / most, rate.get(), Svg.colour(system.system()));
      } else {
        svg.text(zero, y + 4, "start", Svg.MUTED_COLOUR, "no valid figure");
      }
    }
  }

  private static void bar(
      Svg svg, double zero, double y, double scale, Spread rate, String colour) {
    double length = Math.max(1, scale * rate.median());
    svg.add(
        "<rect x='%s' y='%s' width='%s' height='15' fill='%s'/>", zero, y - 7.5, length, colour);
    svg.line(zero + scale * rate.min(), y, zero + scale * rate.max(), y, Svg.TEXT_COLOUR);
    svg.text(
        zero + scale * rate.max() + 6, y + 4, "start", Svg.TEXT_COLOUR, Figures.of(rate.median()));
  }
}
