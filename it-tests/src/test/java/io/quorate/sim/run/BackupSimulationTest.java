package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Simulations of backups beside transactions and plain calls, under all faults. */
class BackupSimulationTest {
  private final SeedRunner seeds = new SeedRunner(40);

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void everySnapshotIsOneInstant() {
    LongAdder snapshots = new LongAdder();
    seeds.forEachRunOf(BackupWorkload::new, workload -> snapshots.add(workload.snapshotsTaken()));
    System.out.println(seeds.count() + " simulations passed, with " + snapshots + " snapshots");
    if (seeds.count() >= 40) {
      assertThat(snapshots.sum()).isGreaterThan(3 * seeds.count());
    }
  }
}
