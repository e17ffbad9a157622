package io.quorate.cassandra.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** The tables of docs/cassandra.md. */
final class Report {
  /** The estimates take machines of eight cores, half of which are kept in reserve. */
  private static final int BUSY_CORES = 4;

  /** The runs of both systems under one load. */
  record Row(Load load, List<RunResult> quorate, List<RunResult> paxos) {}

  private Report() {}

  static String of(List<Row> rows) {
    StringBuilder out = new StringBuilder();
    out.append("| Load | Callers in clients | Quorate, calls/s | Paxos, calls/s | Ratio |")
        .append(" Quorate p99, ms | Paxos p99, ms | Paxos time-outs |\n")
        .append("|---|---|--:|--:|--:|--:|--:|--:|\n");
    for (Row row : rows) {
      out.append(
          String.format(
              Locale.ROOT,
              "| %s | %s | %s | %.2f | %,.1f | %,.1f | %d |\n",
              row.load(),
              rate(row.quorate()),
              rate(row.paxos()),
              median(row.quorate(), RunResult::perSecond)
                  / median(row.paxos(), RunResult::perSecond),
              median(row.quorate(), RunResult::p99Millis),
              median(row.paxos(), RunResult::p99Millis),
              row.paxos().stream().mapToLong(RunResult::unknown).sum()));
    }
    out.append(
            "\n| Load | Nodes' CPU for a call, measured | 10 machines, estimated | 100 machines, estimated |\n")
        .append("|---|--:|--:|--:|\n");
    for (Row row : rows) {
      Load load = row.load();
      if (load.job() != Load.Job.HOT && load.clients() == 1 && load.callers() > 1) {
        double micros = median(row.quorate(), RunResult::serverMicros);
        out.append(
            String.format(
                Locale.ROOT,
                "| %s | %,.0f µs | %,d calls/s | %,d calls/s |\n",
                load.job().title(),
                micros,
                estimate(10, micros),
                estimate(100, micros)));
      }
    }
    return out.toString();
  }

  /** To two digits, which is already more than it can claim. */
  private static long estimate(int machines, double micros) {
    return BigDecimal.valueOf(machines * BUSY_CORES * 1e6 / micros)
        .round(new MathContext(2))
        .longValue();
  }

  private static String rate(List<RunResult> runs) {
    var all = runs.stream().mapToDouble(RunResult::perSecond).summaryStatistics();
    return String.format(
        Locale.ROOT,
        "%,.0f (%,.0f to %,.0f)",
        median(runs, RunResult::perSecond),
        all.getMin(),
        all.getMax());
  }

  private static double median(List<RunResult> runs, ToDoubleFunction<RunResult> figure) {
    double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
