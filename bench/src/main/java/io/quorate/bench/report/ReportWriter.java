package io.quorate.bench.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.quorate.bench.result.BenchmarkResults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Writes the files of a run: the HTML report, the results as JSON, and the throughput chart. */
public final class ReportWriter {
  public static final String PAGE = "report.html";
  public static final String DATA = "results.json";
  public static final String CHART = "throughput.svg";

  private ReportWriter() {}

  public static void write(BenchmarkResults results, Path directory) throws IOException {
    String json = new ObjectMapper().writerWithDefaultPrettyPrinter().writeValueAsString(results);
    Files.writeString(directory.resolve(DATA), json + "\n");
    Files.writeString(directory.resolve(PAGE), HtmlReport.of(results).source());
    Optional<Markup> chart = ThroughputChart.draw(results.systems());
    if (chart.isPresent()) {
      Files.writeString(directory.resolve(CHART), chart.get().source());
    } else {
      // An earlier run's chart must not pass for this one's.
      Files.deleteIfExists(directory.resolve(CHART));
    }
  }
}
