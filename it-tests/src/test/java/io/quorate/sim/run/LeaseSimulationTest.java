package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Leases alone, under all faults. {@code -DleaseSeeds=N} and {@code -DfirstSeed=N} choose the runs.
 */
class LeaseSimulationTest {
  private static final long FIRST = Long.getLong("firstSeed", 0);
  private static final long SEEDS = Long.getLong("leaseSeeds", 200);

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void permitsAreNeverExceededAndGoInOrderUnderRisingTokens() {
    LongAdder grants = new LongAdder();
    LongAdder losses = new LongAdder();
    LongAdder pairs = new LongAdder();
    LongStream.range(FIRST, FIRST + SEEDS)
        .parallel()
        .mapToObj(LeaseSimulationTest::run)
        .forEach(
            audit -> {
              grants.add(audit.grants());
              losses.add(audit.losses());
              pairs.add(audit.orderedPairs());
            });
    System.out.printf(
        "%d simulations passed, with %s grants, %s losses and %s ordered pairs of waiters%n",
        SEEDS, grants, losses, pairs);
    if (SEEDS >= 200) {
      assertThat(grants.sum()).isGreaterThan(20 * SEEDS);
      assertThat(losses.sum()).isGreaterThan(SEEDS / 20);
      assertThat(pairs.sum()).isGreaterThan(SEEDS);
    }
  }

  @Test
  void seedReplaysExactly() {
    for (long seed = 0; seed < 5; seed++) {
      assertThat(simulate(seed).callHistory().calls())
          .isEqualTo(simulate(seed).callHistory().calls());
    }
  }

  private static LeaseChecker run(long seed) {
    return simulate(seed).checker();
  }

  private static LeaseWorkload simulate(long seed) {
    Simulation simulation = new Simulation(seed, PlantedBug.NONE, LeaseWorkload::new);
    try {
      simulation.run();
      return (LeaseWorkload) simulation.workloads().get(0);
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "replay with -DfirstSeed="
              + seed
              + " -DleaseSeeds=1 ("
              + simulation
              + "): "
              + e.getMessage(),
          e);
    }
  }
}
