package io.quorate.bench.report;

import io.quorate.bench.result.BackupTrial;
import io.quorate.bench.result.BenchmarkResults;
import io.quorate.bench.result.CapacityResult;
import io.quorate.bench.result.FaultTrial.Fault;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.result.SystemResult.WarmUp;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Builds the report as one HTML page, which has no script and fetches nothing. */
final class HtmlReport {
  private static final String TEMPLATE =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <title>Quorate benchmark</title>
      <style>
      body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff;
             max-width: 1000px; margin: 2em auto; padding: 0 1em; }
      h2 { margin-top: 2em; border-bottom: 1px solid #d1d9e0; }
      p { color: #59636e; overflow-wrap: anywhere; }
      .scroll { overflow-x: auto; margin: 1em 0; }
      table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
      th, td { padding: 3px 12px 3px 0; text-align: left; border-bottom: 1px solid #e3e6ea; }
      .bad { color: #cf222e; font-weight: 600; white-space: pre-wrap; }
      </style>
      <h1>Quorate benchmark</h1>
      %s
      </html>
      """;

  private final List<Markup> parts = new ArrayList<>();

  private HtmlReport() {}

  static Markup of(BenchmarkResults results) {
    HtmlReport page = new HtmlReport();
    if (!results.allPassed()) {
      page.add("<p class='bad'>%s</p>", "A system broke down, or failed a check. See its section.");
    }
    page.warnIfNotSteady(results.systems());
    page.compare(results);
    page.add("<h2>%s</h2>", "Each system");
    page.add(
        "<p>%s</p>",
        "Node and client µs are processor time for each operation: of all nodes together, and of the"
            + " clients with the harness. \"16 x 4\" is 16 clients with 4 calls in flight each."
            + " The slowest client's operations are given as a part of an equal share.");
    results.systems().forEach(page::describe);
    page.add("<h2>Setup</h2>%s", ReportTables.setup(results.setup()).html());
    return Markup.of(TEMPLATE, Markup.join(page.parts.stream()));
  }

  private void warnIfNotSteady(List<SystemResult> systems) {
    List<String> notSteady =
        systems.stream()
            .filter(SystemResult::measuredBeforeSteady)
            .map(s -> s.system().title())
            .toList();
    if (!notSteady.isEmpty()) {
      add(
          "<p class='bad'>Measured before the rate was steady: %s.</p>",
          String.join("; ", notSteady));
    }
  }

  private void compare(BenchmarkResults results) {
    List<SystemResult> systems = results.systems();
    section(
        "Ratios",
        "Each ratio is Quorate's figure divided by the other's, both from this run and with as many"
            + " clients. The better peer is the better of etcd and ZooKeeper. Classic is the paper's"
            + " construction, on Quorate's nodes. For a time, a ratio below 1 is in Quorate's favour.",
        Stream.of(results.ratios())
            .filter(all -> !all.isEmpty())
            .map(all -> ReportTables.ratios(all).html()));
    section(
        "Throughput",
        "Closed loops on many keys. In updates and reads, any client may use any key, and each has"
            + " connections of its own.",
        ThroughputChart.draw(systems).stream());
    section(
        "Latency",
        "At a fixed rate, a call is timed from when it was due, so that stalls show.",
        Stream.of(
                Scenario.PACED_UPDATES,
                Scenario.PACED_READS,
                Scenario.SINGLE_SHARED,
                Scenario.SINGLE)
            .flatMap(scenario -> LineCharts.latency(systems, scenario).stream()));
    section(
        "One hot object",
        "Every client has connections of its own.",
        Stream.of(Scenario.ONE_KEY, Scenario.COUNTER, Scenario.OBJECT, Scenario.PAPER_CAS)
            .flatMap(scenario -> LineCharts.contention(systems, scenario).stream()));
    section(
        "Locks",
        "Each contender has a client of its own, and gives the lock back as soon as it has it."
            + " ZooKeeper's lock is Curator's InterProcessMutex.",
        LineCharts.contention(systems, Scenario.LOCKS).stream());
    section(
        "Contention over slow links",
        "Many clients on one counter, one user's object and one lock. The peers update the object by"
            + " a CAS loop.",
        Stream.of(ReportTables.delayed(systems))
            .filter(table -> !table.rows().isEmpty())
            .map(ReportTable::html));
    section(
        "Faults",
        "Each strip has its own vertical scale, and ends soon after its system has recovered.",
        Stream.of(Fault.values()).flatMap(fault -> FaultChart.draw(systems, fault).stream()));
  }

  private void section(String title, String introduction, Stream<Markup> figures) {
    List<Markup> shown = figures.toList();
    if (!shown.isEmpty()) {
      add("<h2>%s</h2><p>%s</p>", title, introduction);
      shown.forEach(figure -> add("<div class='scroll'>%s</div>", figure));
    }
  }

  private void describe(SystemResult system) {
    add("<h3>%s <small>%s</small></h3>", system.system().title(), system.version());
    String skipped = system.skipped();
    if (skipped != null) {
      add("<p>Skipped: %s.</p>", skipped);
      return;
    }
    WarmUp warmUp = system.warmUp();
    add("<p>%s %s.</p>", system.method(), warmUp == null ? "No warm-up" : TextReport.of(warmUp));
    Optional.ofNullable(system.failure())
        .ifPresent(why -> add("<p class='bad'>Broke down: %s</p>", why));
    if (!system.measurements().isEmpty()) {
      parts.add(ReportTables.measurements(system.measurements()).html());
    }
    if (!system.trials().isEmpty()) {
      parts.add(ReportTables.trials(system.trials()).html());
    }
    BackupTrial backup = system.backup();
    if (backup != null) {
      add("<p>%s.</p>", TextReport.of(backup));
    }
    CapacityResult capacity = system.capacity();
    if (capacity != null) {
      add("<p>%s.</p>", TextReport.of(capacity));
    }
  }

  private void add(String template, Object... values) {
    parts.add(Markup.of(template, values));
  }
}
