package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.quorate.checker.Outcome;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code -Dseeds=N} and {@code -DfirstSeed=N} choose the runs. */
class SimulationTest {
  private static final long FIRST = Long.getLong("firstSeed", 0);
  private static final long SEEDS = Long.getLong("seeds", 2000);
  private static final int SEEDS_FOR_A_BUG = 5000;

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void everyRunIsLinearizableAndLive() {
    Map<Outcome, LongAdder> calls = new ConcurrentHashMap<>();
    Set<Fault> injected = ConcurrentHashMap.newKeySet();
    LongStream.range(FIRST, FIRST + SEEDS)
        .parallel()
        .mapToObj(SimulationTest::run)
        .forEach(
            simulation -> {
              injected.addAll(simulation.injectedFaults());
              for (Workload workload : simulation.workloads()) {
                workload
                    .callHistory()
                    .calls()
                    .forEach(
                        call ->
                            calls
                                .computeIfAbsent(call.outcome(), o -> new LongAdder())
                                .increment());
              }
            });
    System.out.println(SEEDS + " simulations passed, with calls " + new TreeMap<>(calls));
    if (SEEDS >= 1000) {
      assertThat(injected).containsExactlyInAnyOrder(Fault.values());
      assertThat(calls).containsOnlyKeys(Outcome.values());
      assertThat(calls.get(Outcome.OK).sum()).isGreaterThan(50 * SEEDS);
    }
  }

  @Test
  void seedReplaysExactly() {
    for (long seed = 0; seed < 100; seed++) {
      assertThat(historiesOf(run(seed))).as("seed %d", seed).isEqualTo(historiesOf(run(seed)));
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NONE")
  void plantedBugIsCaught(PlantedBug bug) {
    long seed = 0;
    while (seed < SEEDS_FOR_A_BUG
        && !(catchThrowable(new Simulation(seed, bug)::run) instanceof Simulation.Violation)) {
      seed++;
    }
    assertThat(seed).as("runs until a history was not linearizable").isLessThan(SEEDS_FOR_A_BUG);
    System.out.println(bug + " was caught at seed " + seed);
  }

  private static Simulation run(long seed) {
    Simulation simulation = new Simulation(seed, PlantedBug.NONE);
    try {
      simulation.run();
      return simulation;
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "replay with -DfirstSeed=" + seed + " -Dseeds=1 (" + simulation + "): " + e.getMessage(),
          e);
    }
  }

  private static List<?> historiesOf(Simulation simulation) {
    return simulation.workloads().stream().map(workload -> workload.callHistory().calls()).toList();
  }
}
