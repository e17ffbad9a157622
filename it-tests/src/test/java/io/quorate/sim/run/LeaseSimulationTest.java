package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Simulations of locks, semaphores, elections and the keys that are bound to leases, under all
 * faults.
 */
class LeaseSimulationTest {
  private final SeedRunner seeds = new SeedRunner(200);

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void permitsAreNeverExceededAndGoInOrderUnderRisingTokens() {
    LongAdder grants = new LongAdder();
    LongAdder losses = new LongAdder();
    LongAdder pairs = new LongAdder();
    seeds.forEachRunOf(
        LeaseWorkload::new,
        workload -> {
          grants.add(workload.checker().grants());
          losses.add(workload.checker().losses());
          pairs.add(workload.checker().orderedPairs());
        });
    System.out.printf(
        "%d simulations passed, with %s grants, %s losses and %s ordered pairs of waiters%n",
        seeds.count(), grants, losses, pairs);
    if (seeds.count() >= 200) {
      assertThat(grants.sum()).isGreaterThan(20 * seeds.count());
      assertThat(losses.sum()).isGreaterThan(seeds.count() / 20);
      assertThat(pairs.sum()).isGreaterThan(seeds.count());
    }
  }

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void boundKeysLastAsLongAsTheirLeasesAndBrokenLocksHaveOneHolder() {
    LongAdder reads = new LongAdder();
    LongAdder rewrites = new LongAdder();
    LongAdder breaks = new LongAdder();
    SeedRunner fewer = new SeedRunner(50);

    fewer.forEachRunOf(
        BoundKeyWorkload::new,
        workload -> {
          reads.add(workload.readsWhileHeld());
          rewrites.add(workload.rewrites());
          breaks.add(workload.breaks());
        });

    System.out.printf(
        "%d simulations passed, with %s reads of bound keys, %s rewrites and %s broken locks%n",
        fewer.count(), reads, rewrites, breaks);
    if (fewer.count() >= 50) {
      assertThat(reads.sum()).isGreaterThan(10 * fewer.count());
      assertThat(rewrites.sum()).isGreaterThan(5 * fewer.count());
      assertThat(breaks.sum()).isGreaterThan(fewer.count());
    }
  }

  @Test
  void seedReplaysExactly() {
    for (long seed = 0; seed < 5; seed++) {
      assertThat(historyOf(seed)).as("seed %d", seed).isEqualTo(historyOf(seed));
    }
  }

  private static List<?> historyOf(long seed) {
    return SeedRunner.runAlone(seed, LeaseWorkload::new).callHistory().calls();
  }
}
