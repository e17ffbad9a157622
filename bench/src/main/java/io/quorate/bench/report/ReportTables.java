package io.quorate.bench.report;

import io.quorate.bench.result.ErrorSummary;
import io.quorate.bench.result.FaultTrial;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Ratio;
import io.quorate.bench.result.Ratio.Comparison;
import io.quorate.bench.result.Ratio.Unit;
import io.quorate.bench.result.StateCheck;
import io.quorate.bench.result.SystemResult;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Chooses the columns of the report's tables, and formats their cells. */
final class ReportTables {
  static final String FAILED = "FAILED";

  private ReportTables() {}

  static ReportTable ratios(List<Ratio> ratios) {
    return new ReportTable(
            List.of(
                "Work", "Quorate", "Better peer", "Ratio", "Paxos", "Ratio", "Classic", "Ratio"),
            ratios.stream().map(ReportTables::row).toList())
        .withoutEmptyColumns();
  }

  static ReportTable delayed(List<SystemResult> systems) {
    return new ReportTable(
        List.of(
            "Round trip", "System", "Load", "A second", "Slowest client", "Errors", "Final state"),
        systems.stream().flatMap(s -> s.delayed().stream().map(m -> delayedRow(s, m))).toList());
  }

  static ReportTable measurements(List<Measurement> measurements) {
    return new ReportTable(
        List.of(
            "Load",
            "A second",
            "Spread",
            "p50 ms",
            "p99 ms",
            "Max ms",
            "Slowest client",
            "Node µs",
            "Client µs",
            "Errors",
            "Final state"),
        measurements.stream().map(ReportTables::row).toList());
  }

  static ReportTable trials(List<FaultTrial> trials) {
    return new ReportTable(
        List.of(
            "Fault",
            "Longest pause ms",
            "Before it ms",
            "Slowest call ms",
            "Errors",
            "Final state"),
        trials.stream().map(ReportTables::row).toList());
  }

  static ReportTable setup(Map<String, String> setup) {
    return new ReportTable(
        List.of("Setting", "Value"),
        setup.entrySet().stream().map(entry -> List.of(entry.getKey(), entry.getValue())).toList());
  }

  static String pause(FaultTrial trial) {
    return (trial.recovered() ? "" : "over ") + Figures.of(trial.pauseMillis());
  }

  static String slowestShare(Measurement m) {
    return figure(m.slowestShare(), Unit.SHARE);
  }

  static String verdict(StateCheck check) {
    return check.passed() ? "ok" : FAILED + ": " + check.detail();
  }

  private static List<String> delayedRow(SystemResult system, Measurement m) {
    return List.of(
        m.roundTripMillis() + " ms",
        system.system().title(),
        m.title(),
        Figures.of(m.perSecond().median()),
        slowestShare(m),
        count(m.errors()),
        verdict(m.check()));
  }

  private static List<String> row(Measurement m) {
    return List.of(
        m.title(),
        Figures.of(m.perSecond().median()),
        Figures.range(m.perSecond()),
        Figures.of(m.medianMillis().median()),
        Figures.ifKnown(m.millisAt(99)),
        Figures.ifKnown(m.millisAt(100)),
        m.scenario().variesClients() ? slowestShare(m) : "",
        Figures.ifKnown(m.nodeCpuMicros()),
        Figures.ifKnown(m.clientCpuMicros()),
        count(m.errors()),
        verdict(m.check()));
  }

  private static List<String> row(FaultTrial trial) {
    return List.of(
        trial.title(),
        pause(trial),
        Figures.of(trial.usualPauseMillis()),
        Figures.of(trial.slowestCallMillis()),
        count(trial.errors()),
        verdict(trial.check()));
  }

  private static List<String> row(Ratio ratio) {
    Unit unit = ratio.unit();

    Comparison peer = ratio.peer();
    Comparison paxos = ratio.paxos();
    Comparison classic = ratio.classic();
    return List.of(
        ratio.work(),
        figure(ratio.ours(), unit),
        peer == null ? "" : figure(peer.figure(), unit) + " " + peer.system().title(),
        times(peer),
        paxos == null ? "" : figure(paxos.figure(), unit),
        times(paxos),
        classic == null ? "" : figure(classic.figure(), unit),
        times(classic));
  }

  private static String count(ErrorSummary errors) {
    return Long.toString(errors.count());
  }

  private static String figure(double figure, Unit unit) {
    return switch (unit) {
      case PER_SECOND -> Figures.of(figure) + "/s";
      case MILLIS -> Figures.of(figure) + " ms";
      case ROUND_TRIPS -> Figures.of(figure);
      case SHARE -> Figures.of(100 * figure) + "%";
    };
  }

  private static String times(@Nullable Comparison comparison) {
    return comparison == null ? "" : Figures.of(comparison.ratio()) + "×";
  }
}
