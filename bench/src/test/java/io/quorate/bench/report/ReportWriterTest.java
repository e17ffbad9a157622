package io.quorate.bench.report;

import static io.quorate.bench.result.SystemUnderTest.ETCD;
import static io.quorate.bench.result.SystemUnderTest.PAXOS;
import static io.quorate.bench.result.SystemUnderTest.QUORATE;
import static io.quorate.bench.result.SystemUnderTest.ZOOKEEPER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.quorate.bench.result.BackupTrial;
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
  void ratiosAreToTheBetterPeerToPaxosAndToTheClassicConstruction() {
    BenchmarkResults results =
        results(
            system(SystemUnderTest.CLASSIC, load(Scenario.UPDATES, 16, 900)),
            system(QUORATE, 9000, 20, true),
            system(PAXOS, 10_000, 400, true),
            system(ZOOKEEPER, 2000, 1000, true),
            system(ETCD, 4500, 2000, true));

    var updates = results.ratios().get(0);
    assertThat(updates.work()).isEqualTo("Updates, 16 clients");
    assertThat(updates.peer()).isEqualTo(new Comparison(ETCD, 4500, 2));
    assertThat(updates.paxos()).isEqualTo(new Comparison(PAXOS, 10_000, 0.9));
    assertThat(updates.classic()).isEqualTo(new Comparison(SystemUnderTest.CLASSIC, 900, 10));
    var pause = results.ratios().get(1);
    assertThat(pause.peer()).isEqualTo(new Comparison(ZOOKEEPER, 1000, 0.02));
    assertThat(TextReport.summary(results)).contains("4,500/s etcd", "Classic", "10×");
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
        .extracting(Ratio::peer)
        .containsExactly(new Comparison(ETCD, 600, 1), new Comparison(ZOOKEEPER, 400, 0.75));
    assertThat(HtmlReport.of(results).source()).contains("Lock hand-overs a second");
  }

  @Test
  void objectIsComparedWithCasLoopsAndCounterWithBlindWrites() {
    BenchmarkResults results =
        results(
            system(QUORATE, load(Scenario.COUNTER, 16, 800), load(Scenario.OBJECT, 16, 400)),
            system(PAXOS, load(Scenario.COUNTER, 16, 1600)),
            system(ETCD, load(Scenario.COUNTER, 16, 200), load(Scenario.COUNTER_BY_CAS, 16, 20)));
    assertThat(results.ratios())
        .extracting(Ratio::peer, Ratio::paxos)
        .containsExactly(
            tuple(new Comparison(ETCD, 200, 4), new Comparison(PAXOS, 1600, 0.5)),
            tuple(new Comparison(ETCD, 20, 20), new Comparison(PAXOS, 1600, 0.25)));
  }

  @Test
  void latencyOverDelayedLinksIsAlsoGivenInRoundTrips() {
    Measurement read = load(Scenario.LONE_READ, 1, 2, 200, new StateCheck(true, ""));
    assertThat(results(system(QUORATE, read)).ratios())
        .extracting(Ratio::unit, Ratio::ours)
        .containsExactly(tuple(Ratio.Unit.MILLIS, 5.0), tuple(Ratio.Unit.ROUND_TRIPS, 2.5));
  }

  @Test
  void delayedLoadsAreComparedOnlyWithEachOtherAndAreChecked() {
    BenchmarkResults results =
        results(
            delayed(QUORATE, Scenario.OBJECT, 400, true),
            delayed(ZOOKEEPER, Scenario.COUNTER_BY_CAS, 80, false),
            delayed(ETCD, Scenario.COUNTER_BY_CAS, 40, true),
            system(PAXOS, load(Scenario.COUNTER, 16, 9000)));
    assertThat(results.ratios())
        .extracting(Ratio::peer, Ratio::paxos)
        .containsExactly(tuple(new Comparison(ETCD, 40, 10), null));
    assertThat(TextReport.summary(results)).contains("20 ms", "Slowest client", "Errors", "FAILED");
    assertThat(results.allPassed()).isFalse();
  }

  @Test
  void rateAtTenTimesTheKeysIsAShareOfTheUsualOne() {
    BenchmarkResults results =
        results(
            system(
                QUORATE,
                load(Scenario.FEW_UPDATES, 1, 1000),
                load(Scenario.FEW_READS, 1, 5000),
                load(Scenario.MANY_UPDATES, 1, 790),
                load(Scenario.MANY_READS, 1, 4000)));
    assertThat(results.ratios()).extracting(Ratio::ours).containsExactly(0.79, 0.8);
    assertThat(TextReport.summary(results)).contains("79%").doesNotContain("Paxos");
  }

  @Test
  void callsOnManyKeysAreComparedWithThePeersThatMadeThem() {
    Measurement list = load(Scenario.LIST, 1, 200);
    BenchmarkResults results =
        results(
            system(QUORATE, list, load(Scenario.CONTENDED_TRANSFERS, 16, 600)),
            system(ZOOKEEPER, load(Scenario.CONTENDED_TRANSFERS, 16, 300)),
            system(ETCD, list, load(Scenario.CONTENDED_TRANSFERS, 16, 100)));
    assertThat(results.ratios())
        .extracting(Ratio::work, Ratio::peer)
        .containsExactly(
            tuple("Listing 1,000 keys, median", new Comparison(ETCD, 5, 1)),
            tuple("Transfers, 10 accounts, 16 clients", new Comparison(ZOOKEEPER, 300, 2)));
  }

  @Test
  void backupPauseStandsBesideTheUsualOneUnlessItsCheckFailed() {
    assertThat(backup(true).ratios()).extracting(Ratio::ours).containsExactly(30.0, 8.0);
    assertThat(backup(false).ratios()).isEmpty();
    assertThat(backup(false).allPassed()).isFalse();
    assertThat(HtmlReport.of(backup(false)).source()).contains("A backup took", "FAILED");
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
    assertThat(chart.getDocumentElement().getTextContent())
        .contains("Updates, 16 clients", "9,000");
  }

  private static BenchmarkResults results(SystemResult... systems) {
    return BenchmarkResults.of(Map.of("command", MARKUP), List.of(systems));
  }

  private static SystemResult system(
      SystemUnderTest name, double rate, double pause, boolean passed) {
    StateCheck check = new StateCheck(passed, MARKUP);
    Measurement updates = load(Scenario.UPDATES, 16, 0, rate, check);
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
        name,
        MARKUP,
        MARKUP,
        null,
        null,
        null,
        List.of(updates),
        List.of(),
        List.of(kill),
        null,
        null);
  }

  private static SystemResult system(SystemUnderTest name, Measurement... loads) {
    return new SystemResult(
        name, "", "", null, null, null, List.of(loads), List.of(), List.of(), null, null);
  }

  private static BenchmarkResults backup(boolean passed) {
    BackupTrial trial = new BackupTrial(500, 30, 8, NO_ERRORS, new StateCheck(passed, ""));
    return results(
        new SystemResult(
            QUORATE, "", "", null, null, null, List.of(), List.of(), List.of(), trial, null));
  }

  private static SystemResult delayed(
      SystemUnderTest name, Scenario scenario, double rate, boolean passed) {
    Measurement load = load(scenario, 16, 20, rate, new StateCheck(passed, ""));
    return new SystemResult(
        name, "", "", null, null, null, List.of(), List.of(load), List.of(), null, null);
  }

  private static Measurement load(Scenario scenario, int clients, double rate) {
    return load(scenario, clients, 0, rate, new StateCheck(true, ""));
  }

  private static Measurement load(
      Scenario scenario, int clients, long roundTripMillis, double rate, StateCheck check) {
    Spread rates = Spread.of(List.of(rate - 10, rate, rate + 500));
    List<Percentile> percentiles =
        Measurement.PERCENTILES.stream().map(p -> new Percentile(p, p / 10)).toList();
    return new Measurement(
        scenario,
        clients,
        64,
        0,
        roundTripMillis,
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
