package io.quorate.bench.report;

import io.quorate.bench.result.Capacity;
import io.quorate.bench.result.Check;
import io.quorate.bench.result.Errors;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Ratio;
import io.quorate.bench.result.SystemResult.WarmUp;
import io.quorate.bench.result.Trial;
import java.util.List;

/** Results as plain text. */
public final class Lines {
  private Lines() {}

  public static String of(WarmUp warmUp) {
    return "Warmed up for %s s%s"
        .formatted(Numbers.of(warmUp.seconds()), warmUp.steady() ? "" : ", and not steady yet");
  }

  public static String of(Measurement m) {
    return "%-32s %8s/s %-19s p50 %6s ms  p99 %6s ms  CPU µs %s+%s%s%s"
        .formatted(
            m.scenario().title(m.clients(), m.inFlight()),
            Numbers.of(m.perSecond().median()),
            Numbers.range(m.perSecond()),
            Numbers.of(m.medianMillis().median()),
            Numbers.ifKnown(m.millisAt(99)),
            Numbers.ifKnown(m.nodeCpuMicros()),
            Numbers.ifKnown(m.clientCpuMicros()),
            m.scenario().isOnOneObject() ? "  slowest " + Tables.slowestShare(m) : "",
            troubles(m.errors(), m.check()));
  }

  public static String of(Trial trial) {
    return "%-32s longest pause %s ms, and %s ms before the fault%s"
        .formatted(
            trial.title(),
            Tables.pause(trial),
            Numbers.of(trial.usualPauseMillis()),
            troubles(trial.errors(), trial.check()));
  }

  public static String of(Capacity capacity) {
    return ("%s keys in heaps of %s MiB: loaded at %s/s, %s MiB resident and %s MiB on disk for a"
            + " node, which restarted in %s s. Final state: %s")
        .formatted(
            capacity.keys(),
            capacity.heapMib(),
            Numbers.of(capacity.loadedPerSecond()),
            Numbers.ifKnown(capacity.peakResidentMib()),
            Numbers.of(capacity.diskMib()),
            Numbers.of(capacity.restartSeconds()),
            Tables.verdict(capacity.check()));
  }

  /** Nothing, unless there was something to compare with, or a target was judged. */
  public static String of(List<Ratio> ratios) {
    boolean compared =
        ratios.stream().anyMatch(r -> r.peer() != null || r.paxos() != null || r.met() != null);
    return compared ? "\n" + Tables.ratios(ratios).text() + "\n" : "";
  }

  private static String troubles(Errors errors, Check check) {
    String cause = errors.first().lines().findFirst().orElse("");
    return (errors.count() == 0 ? "" : "\n    " + errors.count() + " calls failed; first: " + cause)
        + (check.passed() ? "" : "\n    The check " + Tables.verdict(check));
  }
}
