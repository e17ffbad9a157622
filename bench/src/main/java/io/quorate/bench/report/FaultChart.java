package io.quorate.bench.report;

import io.quorate.bench.result.FaultTrial;
import io.quorate.bench.result.FaultTrial.Fault;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.result.SystemUnderTest;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Draws each system's rate during its worst fault trial. Each system has a strip, and all share one
 * axis of time.
 */
final class FaultChart {
  private static final double LEFT = 210;
  private static final double RIGHT = Svg.WIDTH - 90;
  private static final int TOP = 38;
  private static final int STRIP = 66;
  private static final double PEAK = STRIP - 14;

  private final Svg svg = new Svg();
  private final Map<SystemUnderTest, FaultTrial> trials = new EnumMap<>(SystemUnderTest.class);
  private final double before;
  private final double after;

  private FaultChart(List<SystemResult> systems, Fault fault) {
    systems.forEach(s -> s.worst(fault).ifPresent(trial -> trials.put(s.system(), trial)));
    this.before = trials.values().stream().mapToDouble(FaultTrial::faultAtMillis).max().orElse(0);
    this.after = trials.values().stream().mapToDouble(FaultChart::end).max().orElse(0);
  }

  static Optional<Markup> draw(List<SystemResult> systems, Fault fault) {
    FaultChart chart = new FaultChart(systems, fault);
    String title =
        "Updates a second when the worst node is " + (fault == Fault.KILL ? "killed" : "frozen");
    return chart.trials.isEmpty() ? Optional.empty() : Optional.of(chart.draw(title));
  }

  private Markup draw(String title) {
    svg.heading(12, 22, title);
    int bottom = TOP;
    for (Map.Entry<SystemUnderTest, FaultTrial> entry : trials.entrySet()) {
      bottom += STRIP;
      strip(entry.getKey(), entry.getValue(), bottom);
    }
    double step = 500 * Math.ceil((before + after) / 6000);
    for (long tick = -(long) (before / step); tick * step <= after; tick++) {
      svg.text(
          x(tick * step), bottom + 18, "middle", Svg.MUTED_COLOUR, Figures.of(tick * step / 1000));
    }
    svg.line(x(0), TOP, x(0), bottom + 4, "#cf222e");
    svg.text(
        (LEFT + RIGHT) / 2, bottom + 38, "middle", Svg.MUTED_COLOUR, "Seconds since the fault");
    return svg.finish(bottom + 50, title);
  }

  private void strip(SystemUnderTest system, FaultTrial trial, double base) {
    List<Double> rates = trial.perSecond();
    double peak = rates.isEmpty() ? 0 : Collections.max(rates);
    double start = x(-trial.faultAtMillis());
    Markup outline =
        Markup.join(
            IntStream.range(0, rates.size())
                .mapToObj(
                    i ->
                        Markup.of(
                            "V%sH%s",
                            base - PEAK * rates.get(i) / Math.max(1, peak),
                            x((i + 1) * trial.stepMillis() - trial.faultAtMillis()))));
    svg.add("<path d='M%s %s%sV%sZ' fill='%s'/>", start, base, outline, base, Svg.colour(system));
    // The baseline ends where the trial does, so that the end is not taken for a pause.
    svg.line(start, base, x(end(trial)), base, Svg.TEXT_COLOUR);
    svg.text(x(end(trial)) + 6, base - PEAK + 10, "start", Svg.MUTED_COLOUR, Figures.of(peak));
    svg.text(x(end(trial)) + 6, base, "start", Svg.MUTED_COLOUR, "0");
    svg.text(12, base - 36, "start", Svg.TEXT_COLOUR, system.title());
    svg.text(12, base - 20, "start", Svg.MUTED_COLOUR, trial.title());
    svg.text(
        12,
        base - 4,
        "start",
        Svg.MUTED_COLOUR,
        "longest pause " + ReportTables.pause(trial) + " ms");
  }

  private double x(double millis) {
    return LEFT + (RIGHT - LEFT) * (millis + before) / (before + after);
  }

  private static double end(FaultTrial trial) {
    return trial.perSecond().size() * trial.stepMillis() - trial.faultAtMillis();
  }
}
