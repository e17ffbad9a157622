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
import java.util.stream.Stream;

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
    List<Series> series = systems.stream().flatMap(system -> sweeps(system, scenario)).toList();
    boolean locks = scenario == Scenario.LOCKS;
    return new LineChart(
            scenario.title() + (locks ? " a second" : ": operations a second"),
            locks ? "Contenders" : "Clients, each with one call in flight",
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

  private static Stream<Series> sweeps(SystemResult system, Scenario scenario) {
    String title = system.system().title();
    if (scenario == Scenario.COUNTER && system.system().isPeer()) {
      return Stream.of(
          sweep(system, scenario, title + ", blind write"),
          sweep(system, Scenario.COUNTER_BY_CAS, title + ", CAS loop"));
    }
    return Stream.of(sweep(system, scenario, title));
  }

  private static Series sweep(SystemResult system, Scenario scenario, String label) {
    Map<Double, Double> points =
        system.all(scenario).stream()
            .filter(m -> m.inFlight() == m.clients())
            .collect(toMap(m -> (double) m.clients(), m -> m.perSecond().median()));
    return new Series(system.system(), label, scenario == Scenario.COUNTER_BY_CAS, points);
  }
}
