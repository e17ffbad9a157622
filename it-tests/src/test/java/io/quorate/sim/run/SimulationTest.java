package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Outcome;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The main simulation: a random mix of workloads under a random set of faults. */
class SimulationTest {
  private final SeedRunner seeds = new SeedRunner(2000);

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void everyRunIsLinearizableAndLive() {
    Map<Outcome, Long> calls = new ConcurrentHashMap<>();
    Set<Fault> injected = ConcurrentHashMap.newKeySet();
    seeds.forEachMixedRun(
        simulation -> {
          injected.addAll(simulation.injectedFaults());
          for (Workload workload : simulation.workloads()) {
            workload
                .callHistory()
                .calls()
                .forEach(call -> calls.merge(call.outcome(), 1L, Long::sum));
          }
        });
    System.out.println(seeds.count() + " simulations passed, with calls " + new TreeMap<>(calls));
    if (seeds.count() >= 1000) {
      assertThat(injected).containsExactlyInAnyOrder(Fault.values());
      assertThat(calls).containsOnlyKeys(Outcome.values());
      assertThat(calls.get(Outcome.OK)).isGreaterThan(50 * seeds.count());
    }
  }

  @Test
  void seedReplaysExactly() {
    for (long seed = 0; seed < 100; seed++) {
      assertThat(historiesOf(seed)).as("seed %d", seed).isEqualTo(historiesOf(seed));
    }
  }

  private static List<?> historiesOf(long seed) {
    return SeedRunner.runMixed(seed).workloads().stream()
        .map(workload -> workload.callHistory().calls().toString())
        .toList();
  }
}
