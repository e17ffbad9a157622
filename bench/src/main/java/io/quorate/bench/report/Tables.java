package io.quorate.bench.report;

import io.quorate.bench.result.Check;
import io.quorate.bench.result.Errors;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Ratio;
import io.quorate.bench.result.Ratio.Rival;
import io.quorate.bench.result.Ratio.Unit;
import io.quorate.bench.result.Trial;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The report's tables. */
final class Tables {
  static final String FAILED = "FAILED";
  static final String MISSED = "missed";

  private Tables() {}

  static Table ratios(List<Ratio> ratios) {
    return new Table(
        List.of(
            "Work", "Quorate", "Better peer", "Ratio", "Must", "Aim", "Target", "Paxos", "Ratio"),
        ratios.stream().map(Tables::row).toList());
  }

  static Table measurements(List<Measurement> measurements) {
    return new Table(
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
        measurements.stream().map(Tables::row).toList());
  }

  static Table trials(List<Trial> trials) {
    return new Table(
        List.of(
            "Fault",
            "Longest pause ms",
            "Before it ms",
            "Slowest call ms",
            "Errors",
            "Final state"),
        trials.stream().map(Tables::row).toList());
  }

  static Table setup(Map<String, String> setup) {
    return new Table(
        List.of("Setting", "Value"),
        setup.entrySet().stream().map(entry -> List.of(entry.getKey(), entry.getValue())).toList());
  }

  static String pause(Trial trial) {
    return (trial.recovered() ? "" : "over ") + Numbers.of(trial.pauseMillis());
  }

  static String slowestShare(Measurement m) {
    return figure(m.slowestShare(), Unit.SHARE);
  }

  static String verdict(Check check) {
    return check.passed() ? "ok" : FAILED + ": " + check.detail();
  }

  private static List<String> row(Measurement m) {
    return List.of(
        m.scenario().title(m.clients(), m.inFlight()),
        Numbers.of(m.perSecond().median()),
        Numbers.range(m.perSecond()),
        Numbers.of(m.medianMillis().median()),
        Numbers.ifKnown(m.millisAt(99)),
        Numbers.ifKnown(m.millisAt(100)),
        m.scenario().isOnOneObject() ? slowestShare(m) : "",
        Numbers.ifKnown(m.nodeCpuMicros()),
        Numbers.ifKnown(m.clientCpuMicros()),
        count(m.errors()),
        verdict(m.check()));
  }

  private static List<String> row(Trial trial) {
    return List.of(
        trial.title(),
        pause(trial),
        Numbers.of(trial.usualPauseMillis()),
        Numbers.of(trial.slowestCallMillis()),
        count(trial.errors()),
        verdict(trial.check()));
  }

  private static List<String> row(Ratio ratio) {
    Unit unit = ratio.unit();
    Ratio.Target target = ratio.target();
    Rival peer = ratio.peer();
    Rival paxos = ratio.paxos();
    Boolean met = ratio.met();
    return List.of(
        ratio.work(),
        figure(ratio.ours(), unit),
        peer == null ? "" : figure(peer.figure(), unit) + " " + peer.system().title(),
        times(peer),
        target == null ? "" : bound(target.must(), unit),
        target == null ? "" : bound(target.aim(), unit),
        met == null ? "" : met ? "met" : MISSED,
        paxos == null ? "" : figure(paxos.figure(), unit),
        times(paxos));
  }

  private static String count(Errors errors) {
    return Long.toString(errors.count());
  }

  private static String figure(double figure, Unit unit) {
    return switch (unit) {
      case PER_SECOND -> Numbers.of(figure) + "/s";
      case MILLIS -> Numbers.of(figure) + " ms";
      case SHARE -> Numbers.of(100 * figure) + "%";
    };
  }

  private static String times(@Nullable Rival rival) {
    return rival == null ? "" : Numbers.of(rival.ratio()) + "×";
  }

  private static String bound(@Nullable Double bound, Unit unit) {
    if (bound == null) {
      return "";
    }
    return (unit.lowerIsBetter() ? "≤ " : "≥ ")
        + (unit == Unit.SHARE ? figure(bound, unit) : Numbers.of(bound) + "×");
  }
}
