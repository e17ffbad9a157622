package io.quorate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.quorate.bench.result.BenchmarkResults;
import io.quorate.bench.result.FaultTrial;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.SystemResult;
import io.quorate.bench.result.SystemUnderTest;
import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.server.EmbeddedCluster;
import io.quorate.server.internal.node.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchCommandTest {
  private static final String TINY =
      "--quick --keys 64 --phase 40ms --repeats 1 --warm-up 0 --clients 2 ";

  @TempDir Path out;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --systems raft                        | "raft" is none of
          --workloads warm,hot                  | "hot" is none of updates, warm
          --keys 10                             | --keys must be from 64
          --contenders 4,0                      | --contenders must be from 1
          --keys 500001 --workloads scale       | with the scale workload, must be from 64
          --systems paxos --workloads locks     | none of these workloads runs
          --systems etcd --workloads scale      | none of these workloads runs
          --repeats 0                           | --repeats must be from 1
          --delay -1                            | it is negative
          --delay 1s                            | --delay must be from 0
          --systems etcd --workloads capacity   | needs the system quorate
          --endpoints FREE --workloads faults   | do not run with --endpoints
          --endpoints FREE --workloads capacity | do not run with --endpoints
          --endpoints FREE --workloads backup   | does not run with --endpoints
          --endpoints FREE --systems etcd       | only for the systems quorate and gateway
          --endpoints FREE --workloads delayed  | does not work with --endpoints
          """)
  void refusesBadFlagsBeforeItStartsAnything(String flags, String cause) {
    bench(Map.of(), flags.replace("FREE", Ports.free().toString())).failedWith(2, cause);
    assertThat(out).isEmptyDirectory();
  }

  @Test
  void loadsARunningClusterAndLeavesItsKeysAlone() throws IOException {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(3);
        Quorate quorate = cluster.connect()) {
      long version = quorate.keyValue().put("mine", new byte[] {1});

      String workloads =
          "--workloads cold,ycsb-f,latency,object,paper-cas --rate 200 --in-flight 8";
      bench(Map.of(), TINY + workloads + " --endpoints " + cluster.endpoints()).succeeded();

      assertThat(quorate.keyValue().list("").map(KeyValue.Entry::key)).containsExactly("mine");
      assertThat(quorate.keyValue().get("mine").orElseThrow().version()).isEqualTo(version);
    }
    assertThat(results().systems())
        .allSatisfy(system -> assertThat(system.measurements()).hasSize(6))
        .extracting(SystemResult::system)
        .containsExactly(SystemUnderTest.QUORATE, SystemUnderTest.GATEWAY);
  }

  @Test
  void contendsForALockAndComparesTwoNumbersOfKeys() throws IOException {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(3)) {
      String flags = "--workloads locks,scale --contenders 3 --endpoints " + cluster.endpoints();
      bench(Map.of(), TINY + flags).succeeded();
    }
    assertThat(results().systems())
        .extracting(SystemResult::system)
        .containsExactly(SystemUnderTest.QUORATE);
    List<Measurement> loads = results().systems().get(0).measurements();
    assertThat(loads)
        .extracting(Measurement::scenario)
        .containsExactly(
            Scenario.LOCKS,
            Scenario.FEW_UPDATES,
            Scenario.FEW_READS,
            Scenario.MANY_UPDATES,
            Scenario.MANY_READS);
    assertThat(loads.get(0).check().detail()).matches("of (.+) holders, 0 met .* of \\1 tokens.*");
    assertThat(loads.get(1).check().detail()).contains(" 64 written keys");
    assertThat(loads.get(3).check().detail()).contains(" 640 written keys");
    assertThat(loads.get(3).perSecond().samples()).hasSize(2);
  }

  @Test
  void listsReadsAndTransfersThroughTheSdk() throws IOException {
    try (EmbeddedCluster cluster = EmbeddedCluster.start(3)) {
      String flags = "--workloads list,consistent-read,transfers --in-flight 4 --endpoints ";
      bench(Map.of(), TINY + flags + cluster.endpoints()).succeeded();
    }
    assertThat(results().systems().get(0).measurements())
        .extracting(Measurement::scenario)
        .containsExactly(
            Scenario.LIST,
            Scenario.CONSISTENT_READ,
            Scenario.TRANSFERS,
            Scenario.CONTENDED_TRANSFERS,
            Scenario.SINGLE_TRANSFER);
  }

  @Test
  void startsNodesOfItsOwnWhateverTheEnvironmentNames() throws IOException {
    Map<String, String> environment = Map.of("QUORATE_ENDPOINTS", Ports.free().toString());

    String flags =
        "--systems quorate --workloads updates,backup,faults --node-jvm=-XX:TieredStopAtLevel=1";
    String printed = bench(environment, TINY + flags).succeeded();

    assertThat(printed)
        .contains("Updates, 2 clients", "Longest pause during a backup", "n1 killed", "n1 frozen");
    assertThat(results().systems().get(0).trials()).hasSize(2).allMatch(FaultTrial::recovered);
    assertThat(out.resolve("report.html")).content().contains("<svg");
    assertThat(out).isDirectoryNotContaining("glob:**/data-*");
  }

  private CommandRun bench(Map<String, String> environment, String flags) {
    Stream<String> words = Stream.of("bench", "--out", out.toString());
    return CommandRun.of(
        environment,
        new byte[0],
        Stream.concat(words, Stream.of(flags.split(" "))).toArray(String[]::new));
  }

  private BenchmarkResults results() throws IOException {
    return new ObjectMapper()
        .readValue(out.resolve("results.json").toFile(), BenchmarkResults.class);
  }
}
