package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Outcome;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Simulations of transactions beside plain calls, watches and expiry, under all faults. */
@Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
class TransactionSimulationTest {
  private final SeedRunner seeds = new SeedRunner(300);

  @Test
  void everyRunIsStrictlySerializableAndLeavesNothingBehind() {
    LongAdder commits = new LongAdder();
    seeds.forEachRunOf(
        TransactionWorkload::new,
        workload ->
            commits.add(
                workload.callHistory().calls().stream()
                    .filter(call -> call.outcome() == Outcome.OK && call.input().writes.size() > 1)
                    .count()));
    System.out.println(
        seeds.count() + " simulations passed, with " + commits + " commits of several names");
    if (seeds.count() >= 100) {
      assertThat(commits.sum()).isGreaterThan(5 * seeds.count());
    }
  }
}
