package io.quorate.bench.report;

import io.quorate.bench.result.CapacityResult;
import io.quorate.bench.result.ErrorSummary;
import io.quorate.bench.result.FaultTrial;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Ratio;
import io.quorate.bench.result.StateCheck;
import io.quorate.bench.result.SystemResult.WarmUp;
import java.util.List;

/** Formats results as plain text, for the terminal. */
public final class TextReport {
  private TextReport() {}

  public static String of(WarmUp warmUp) {
    return "Warmed up for %s s%s"
        .formatted(Figures.of(warmUp.seconds()), warmUp.steady() ? "" : ", and not steady yet");
  }

  public static String of(Measurement m) {
    return "%-32s %8s/s %-19s p50 %6s ms  p99 %6s ms  CPU µs %s+%s%s%s"
        .formatted(
            m.scenario().title(m.clients(), m.inFlight()),
            Figures.of(m.perSecond().median()),
            Figures.range(m.perSecond()),
            Figures.of(m.medianMillis().median()),
            Figures.ifKnown(m.millisAt(99)),
            Figures.ifKnown(m.nodeCpuMicros()),
            Figures.ifKnown(m.clientCpuMicros()),
            m.scenario().isOnOneObject() ? "  slowest " + ReportTables.slowestShare(m) : "",
            problems(m.errors(), m.check()));
  }

  public static String of(FaultTrial trial) {
    return "%-32s longest pause %s ms, and %s ms before the fault%s"
        .formatted(
            trial.title(),
            ReportTables.pause(trial),
            Figures.of(trial.usualPauseMillis()),
            problems(trial.errors(), trial.check()));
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

  /** The table of ratios. It is empty unless another system was compared or a target was judged. */
  public static String of(List<Ratio> ratios) {
    boolean compared =
        ratios.stream().anyMatch(r -> r.peer() != null || r.paxos() != null || r.met() != null);
    return compared ? "\n" + ReportTables.ratios(ratios).text() + "\n" : "";
  }

  private static String problems(ErrorSummary errors, StateCheck check) {
    String cause = errors.first().lines().findFirst().orElse("");
    return (errors.count() == 0 ? "" : "\n    " + errors.count() + " calls failed; first: " + cause)
        + (check.passed() ? "" : "\n    The check " + ReportTables.verdict(check));
  }
}
