package io.quorate.bench.report;

import static java.util.stream.Collectors.toMap;

import io.quorate.bench.report.LineChart.Series;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Measurement.Percentile;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.SystemResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Picks the figures for the charts of latency and of contention. */
final class LineCharts {
  private LineCharts() {}

  static Optional<Markup> latency(List<SystemResult> systems, Scenario scenario) {
    List<Series> series =
        systems.stream()
            .flatMap(system -> system.first(scenario).map(m -> percentiles(system, m)).stream())
            .toList();
    return new LineChart(
            scenario.title() + ": milliseconds",
            "Percentile",
            percent -> percent == 100 ? "max" : Figures.of(percent),
            series)
        .draw();
  }

  static Optional<Markup> contention(List<SystemResult> systems, Scenario scenario) {
    List<Series> series = systems.stream().map(system -> sweep(system, scenario)).toList();
    if (systems.stream().allMatch(system -> system.all(scenario).size() < 2)) {
      // One number of clients makes no line, and the tables have its figures.
      return Optional.empty();
    }
    boolean locks = scenario == Scenario.LOCKS;
    return new LineChart(
            scenario.title() + (locks ? " a second" : ": operations a second"),
            locks ? "Contenders" : "Clients",
            Figures::of,
            series)
        .draw();
  }

  private static Series percentiles(SystemResult system, Measurement m) {
    String rate = m.offeredPerSecond() > 0 ? ", " + Figures.of(m.offeredPerSecond()) + "/s" : "";
    Map<Double, Double> points =
        m.percentiles().stream().collect(toMap(Percentile::percent, Percentile::millis));
    return new Series(system.system(), system.system().title() + rate, false, points);
  }

  private static Series sweep(SystemResult system, Scenario scenario) {
    Scenario own = system.system().counterpartOf(scenario);
    boolean casLoop = own == Scenario.COUNTER_BY_CAS;
    Map<Double, Double> points =
        system.all(own).stream()
            .collect(toMap(m -> (double) m.clients(), m -> m.perSecond().median()));
    String label = system.system().title() + (casLoop ? ", CAS loop" : "");
    return new Series(system.system(), label, casLoop, points);
  }
}
