package io.quorate.bench;

import io.quorate.bench.report.ReportWriter;
import io.quorate.bench.report.TextReport;
import io.quorate.bench.result.BenchmarkResults;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.systems.ExternalCluster;
import io.quorate.client.internal.wire.Strings;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Measures one system after another, and writes the results. */
public final class Benchmark {
  private Benchmark() {}

  /**
   * Writes the files anew after each system, so that a run that is cut short leaves what it has.
   *
   * @param showBar whether to draw a progress bar, which needs a terminal
   */
  public static BenchmarkResults run(BenchmarkOptions options, PrintStream out, boolean showBar) {
    List<RunPlan> runPlans =
        options.systems().stream()
            .sorted()
            .map(system -> RunPlan.of(system, options))
            .filter(runPlan -> runPlan.steps() > 0)
            .toList();
    if (runPlans.isEmpty()) {
      throw new IllegalArgumentException("none of these workloads runs on these systems");
    }
    if (!options.endpoints().isEmpty()) {
      ExternalCluster.checkAvailable(options.endpoints());
    }
    try (ProgressPrinter progress =
        new ProgressPrinter(out, showBar, runPlans.stream().mapToInt(RunPlan::steps).sum())) {
      Files.createDirectories(options.out());
      Map<String, String> setup = SetupDescription.describe(options);
      List<SystemResult> systems = new ArrayList<>();
      for (RunPlan runPlan : runPlans) {
        systems.add(new SystemRun(options, runPlan, progress).run());
        ReportWriter.write(BenchmarkResults.of(setup, systems), options.out());
      }
      BenchmarkResults results = BenchmarkResults.of(setup, systems);
      progress.print(
          TextReport.summary(results) + "\nWrote " + options.out().resolve(ReportWriter.PAGE));
      return results;
    } catch (IOException e) {
      String where = Strings.quote(options.out().toString());
      throw new UncheckedIOException("cannot write into " + where + ": " + e, e);
    }
  }
}
