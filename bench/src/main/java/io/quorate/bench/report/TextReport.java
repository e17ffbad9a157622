package io.quorate.bench.report;

import io.quorate.bench.result.BackupTrial;
import io.quorate.bench.result.BenchmarkResults;
import io.quorate.bench.result.CapacityResult;
import io.quorate.bench.result.ErrorSummary;
import io.quorate.bench.result.FaultTrial;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.StateCheck;
import io.quorate.bench.result.SystemResult.WarmUp;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats results as plain text, for the terminal. */
public final class TextReport {
  private TextReport() {}

  public static String of(WarmUp warmUp) {
    return "Warmed up for %s s%s"
        .formatted(Figures.of(warmUp.seconds()), warmUp.steady() ? "" : ", and not steady yet");
  }

  public static String of(Measurement m) {
    return "%-33s %8s/s %-19s p50 %6s ms  p99 %6s ms  CPU µs %s+%s%s%s%s"
        .formatted(
            m.title(),
            Figures.of(m.perSecond().median()),
            Figures.range(m.perSecond()),
            Figures.of(m.medianMillis().median()),
            Figures.ifKnown(m.millisAt(99)),
            Figures.ifKnown(m.nodeCpuMicros()),
            Figures.ifKnown(m.clientCpuMicros()),
            m.scenario().variesClients() ? "  slowest " + ReportTables.slowestShare(m) : "",
            m.roundTripMillis() > 0 && m.inFlight() == 1
                ? "  p50 " + Figures.of(m.medianRoundTrips()) + " round trips"
                : "",
            problems(m.errors(), m.check()));
  }

  public static String of(FaultTrial trial) {
    return "%-33s longest pause %s ms, and %s ms before the fault; slowest call %s ms%s"
        .formatted(
            trial.title(),
            ReportTables.pause(trial),
            Figures.of(trial.usualPauseMillis()),
            Figures.of(trial.slowestCallMillis()),
            problems(trial.errors(), trial.check()));
  }

  public static String of(BackupTrial backup) {
    return "A backup took %s ms. The longest pause was %s ms during it, and %s ms before it%s"
        .formatted(
            Figures.of(backup.backupMillis()),
            Figures.of(backup.pauseMillis()),
            Figures.of(backup.usualPauseMillis()),
            problems(backup.errors(), backup.check()));
  }

  public static String of(CapacityResult capacity) {
    return ("%s keys in heaps of %s MiB: loaded at %s/s, %s MiB resident and %s MiB on disk for a"
            + " node, which restarted in %s s. Final state: %s")
        .formatted(
            capacity.keys(),
            capacity.heapMib(),
            Figures.of(capacity.loadedPerSecond()),
            Figures.ifKnown(capacity.peakResidentMib()),
            Figures.of(capacity.diskMib()),
            Figures.of(capacity.restartSeconds()),
            ReportTables.verdict(capacity.check()));
  }

  /** The table of ratios and that of the delayed workload, each if it has rows. */
  public static String summary(BenchmarkResults results) {
    return Stream.of(ReportTables.ratios(results.ratios()), ReportTables.delayed(results.systems()))
        .filter(table -> !table.rows().isEmpty())
        .map(table -> "\n" + table.text() + "\n")
        .collect(Collectors.joining());
  }

  private static String problems(ErrorSummary errors, StateCheck check) {
    String cause = errors.first().lines().findFirst().orElse("");
    return (errors.count() == 0 ? "" : "\n    " + errors.count() + " calls failed; first: " + cause)
        + (check.passed() ? "" : "\n    The check " + ReportTables.verdict(check));
  }
}
