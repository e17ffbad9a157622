package io.quorate.bench.report;

import static io.quorate.bench.result.SystemUnderTest.ETCD;
import static io.quorate.bench.result.SystemUnderTest.PAXOS;
import static io.quorate.bench.result.SystemUnderTest.QUORATE;
import static io.quorate.bench.result.SystemUnderTest.ZOOKEEPER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.quorate.bench.result.BenchmarkResults;
import io.quorate.bench.result.ErrorSummary;
import io.quorate.bench.result.FaultTrial;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Measurement.Percentile;
import io.quorate.bench.result.Ratio;
import io.quorate.bench.result.Ratio.Comparison;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.Spread;
import io.quorate.bench.result.StateCheck;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.result.SystemUnderTest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportWriterTest {
  private static final String MARKUP = "<script>alert('100%s')</script>";
  private static final ErrorSummary NO_ERRORS = new ErrorSummary(0, "");

  @TempDir Path out;

  @Test
  void ratiosAreToTheBetterPeerAndToPaxos() {
    BenchmarkResults results =
        results(
            system(QUORATE, 9000, 20, true),
            system(PAXOS, 10_000, 400, true),
            system(ZOOKEEPER, 2000, 1000, true),
            system(ETCD, 4500, 2000, true));

    var warm = results.ratios().get(0);
    assertThat(warm.peer()).isEqualTo(new Comparison(ETCD, 4500, 2));
    assertThat(warm.paxos()).isEqualTo(new Comparison(PAXOS, 10_000, 0.9));
    assertThat(warm.met()).isFalse();
    var pause = results.ratios().get(1);
    assertThat(pause.peer()).isEqualTo(new Comparison(ZOOKEEPER, 1000, 0.02));
    assertThat(pause.met()).isTrue();
    assertThat(results.allPassed()).isTrue();
  }

  @Test
  void figureWithAFailedCheckIsNotCompared() {
    BenchmarkResults results =
        results(system(QUORATE, 9000, 20, false), system(ETCD, 4500, 2000, true));

    assertThat(results.ratios()).isEmpty();
    assertThat(results.allPassed()).isFalse();
    assertThat(HtmlReport.of(results).source())
        .contains("FAILED", "no valid figure")
        .doesNotContain("<h2>Ratios");
  }

  @Test
  void lockIsComparedWithTheBetterPeerAtEachNumberOfContenders() {
    BenchmarkResults results =
        results(
            system(QUORATE, load(Scenario.LOCKS, 1, 600), load(Scenario.LOCKS, 16, 300)),
            system(ZOOKEEPER, load(Scenario.LOCKS, 1, 200), load(Scenario.LOCKS, 16, 400)),
            system(ETCD, load(Scenario.LOCKS, 1, 600), load(Scenario.LOCKS, 16, 10)));
    assertThat(results.ratios())
        .extracting(Ratio::peer, Ratio::met)
        .containsExactly(
            tuple(new Comparison(ETCD, 600, 1), true),
            tuple(new Comparison(ZOOKEEPER, 400, 0.75), false));
    assertThat(HtmlReport.of(results).source()).contains("Lock hand-overs a second");
  }

  @Test
  void tenTimesTheKeysMayCostAFifth() {
    BenchmarkResults results =
        results(
            system(
                QUORATE,
                load(Scenario.FEW_UPDATES, 1, 1000),
                load(Scenario.FEW_READS, 1, 5000),
                load(Scenario.MANY_UPDATES, 1, 790),
                load(Scenario.MANY_READS, 1, 4000)));
    assertThat(results.ratios())
        .extracting(Ratio::ours, Ratio::met)
        .containsExactly(tuple(0.79, false), tuple(0.8, true));
    assertThat(TextReport.of(results.ratios())).contains("79%", "missed");
  }

  @Test
  void spreadHasTheMedianOfAnEvenCountToo() {
    assertThat(Spread.of(List.of(9.0, 1.0, 2.0, 4.0)))
        .extracting(Spread::median, Spread::min, Spread::max)
        .containsExactly(3.0, 1.0, 9.0);
  }

  @Test
  void filesHoldTheResultsAndTextStaysText() throws Exception {
    BenchmarkResults results =
        results(system(QUORATE, 9000, 20, true), system(ETCD, 4500, 2000, false));

    ReportWriter.write(results, out);

    assertThat(
            new ObjectMapper()
                .readValue(out.resolve(ReportWriter.DATA).toFile(), BenchmarkResults.class))
        .isEqualTo(results);
    assertThat(Files.readString(out.resolve(ReportWriter.PAGE)))
        .contains("&lt;script&gt;alert(&#39;100%s&#39;)", "worst node is killed")
        .doesNotContain("<script", "NaN", "Infinity", "src=", "href=");
    var chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(out.resolve(ReportWriter.CHART).toFile());
    assertThat(chart.getDocumentElement().getTextContent()).contains("Warm updates", "9,000");
  }

  private static BenchmarkResults results(SystemResult... systems) {
    return BenchmarkResults.of(Map.of("command", MARKUP), List.of(systems));
  }

  private static SystemResult system(
      SystemUnderTest name, double rate, double pause, boolean passed) {
    StateCheck check = new StateCheck(passed, MARKUP);
    Measurement warm = load(Scenario.WARM, 1, 64, rate, check);
    List<Double> steps = List.of(rate, 0.0, rate);
    FaultTrial kill =
        new FaultTrial(
            FaultTrial.Fault.KILL,
            "n1",
            false,
            pause,
            5,
            pause,
            true,
            50,
            50,
            steps,
            NO_ERRORS,
            check);
    return new SystemResult(
        name, MARKUP, MARKUP, null, null, null, List.of(warm), List.of(kill), null);
  }

  private static SystemResult system(SystemUnderTest name, Measurement... loads) {
    return new SystemResult(name, "", "", null, null, null, List.of(loads), List.of(), null);
  }

  private static Measurement load(Scenario scenario, int clients, double rate) {
    return load(scenario, clients, clients, rate, new StateCheck(true, ""));
  }

  private static Measurement load(
      Scenario scenario, int clients, int inFlight, double rate, StateCheck check) {
    Spread rates = Spread.of(List.of(rate - 10, rate, rate + 500));
    List<Percentile> percentiles =
        Measurement.PERCENTILES.stream().map(p -> new Percentile(p, p / 10)).toList();
    return new Measurement(
        scenario,
        clients,
        inFlight,
        0,
        rates,
        Spread.of(List.of(5.0)),
        percentiles,
        1,
        9,
        3,
        NO_ERRORS,
        check);
  }
}
