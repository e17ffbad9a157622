package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Outcome;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Every {@link ProcessFault} against every {@link ChaosWorkload} and {@link ChaosTransactions}, on
 * three processes. One round by default, and with {@code -Dsoak.minutes=N} as many as begin in that
 * time. {@code -Dsoak.seed} repeats the order of the faults, though not their timing.
 */
class ChaosTest {
  private static final Duration SOAK = Duration.ofMinutes(Long.getLong("soak.minutes", 0));
  private static final Duration LINGER = Duration.ofSeconds(SOAK.isZero() ? 0 : 8);

  @Test
  @Timeout(value = 365, unit = TimeUnit.DAYS) // Each wait within has its own bound.
  void historiesAreLinearizableThroughEveryFault() throws IOException {
    long seed = Long.getLong("soak.seed", new Random().nextLong());
    System.out.println("-Dsoak.seed=" + seed);
    Random random = new Random(seed);
    long start = System.nanoTime();
    try (ProxyNetwork proxies = new ProxyNetwork();
        NodeProcesses processes = new NodeProcesses("chaos", 3, proxies::addProxiesFor)) {
      processes.nodes.startAll();
      int round = 0;
      do {
        runRound("round" + ++round, processes, proxies, random);
      } while (System.nanoTime() - start < SOAK.toNanos());
    }
  }

  private static void runRound(
      String round, NodeProcesses processes, ProxyNetwork proxies, Random random)
      throws IOException {
    RoundHistories histories = new RoundHistories(round);
    ChaosTransactions transactions = new ChaosTransactions(round);
    List<ProcessFault> faults = new ArrayList<>(List.of(ProcessFault.values()));
    Collections.shuffle(faults, random);
    System.out.println(round + ": " + faults);
    try (ClusterUnderLoad cluster =
        new ClusterUnderLoad(processes, proxies, histories, transactions, random, LINGER)) {
      cluster.expectProgress(cluster.allClients());
      faults.forEach(fault -> inject(fault, cluster));
    }
    readEverything(processes, histories, transactions);
    transactions.assertStrictlySerializable(processes.directory);
    histories.assertLinearizable(processes.directory);
    histories.assertStaleReadWouldShow();
    assertThat(histories.outcomes()).containsKeys(Outcome.OK, Outcome.FAILED, Outcome.UNKNOWN);
    System.out.println(round + ": linearizable, " + histories.outcomes());
  }

  private static void inject(ProcessFault fault, ClusterUnderLoad cluster) {
    List<Integer> nodes = cluster.shuffledNodes();
    try {
      fault.inject(cluster, nodes.get(0), nodes.get(1), nodes.get(2));
      cluster.expectProgress(cluster.allClients());
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(fault + " on nodes " + nodes + ": " + e.getMessage(), e);
    }
  }

  private static void readEverything(
      NodeProcesses processes, RoundHistories histories, ChaosTransactions transactions) {
    try (ClusterApi api = new SdkApi(processes.connect())) {
      RecordingClient last = new RecordingClient("last", api, histories);
      transactions.readEverything(last);
      for (ChaosWorkload workload : ChaosWorkload.values()) {
        histories.keysOf(workload).forEach(key -> workload.read(last, key));
      }
    }
  }
}
