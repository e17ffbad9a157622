package io.quorate.bench;

import io.quorate.bench.report.Lines;
import io.quorate.bench.report.Report;
import io.quorate.bench.result.Results;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.systems.RunningCluster;
import io.quorate.client.internal.quorum.Text;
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
   * @param bar whether to draw a progress bar, which needs a terminal
   */
  public static Results run(Options options, PrintStream out, boolean bar) {
    List<Agenda> agendas =
        options.systems().stream()
            .sorted()
            .map(system -> Agenda.of(system, options))
            .filter(agenda -> agenda.steps() > 0)
            .toList();
    if (agendas.isEmpty()) {
      throw new IllegalArgumentException("none of these workloads runs on these systems");
    }
    if (!options.endpoints().isEmpty()) {
      RunningCluster.checkAvailable(options.endpoints());
    }
    try (Progress progress =
        new Progress(out, bar, agendas.stream().mapToInt(Agenda::steps).sum())) {
      Files.createDirectories(options.out());
      Map<String, String> setup = Setup.describe(options);
      List<SystemResult> systems = new ArrayList<>();
      for (Agenda agenda : agendas) {
        systems.add(new SystemRun(options, agenda, progress).run());
        Report.write(Results.of(setup, systems), options.out());
      }
      Results results = Results.of(setup, systems);
      progress.say(Lines.of(results.ratios()) + "\nWrote " + options.out().resolve(Report.PAGE));
      return results;
    } catch (IOException e) {
      String where = Text.quote(options.out().toString());
      throw new UncheckedIOException("cannot write into " + where + ": " + e, e);
    }
  }
}
