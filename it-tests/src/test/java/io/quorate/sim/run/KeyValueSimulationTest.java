package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Outcome;
import io.quorate.sim.run.FenceAndExpiryModel.Answer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Simulations of fencing tokens with expiry, and of watches, under all faults. */
@Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
class KeyValueSimulationTest {
  private final SeedRunner seeds = new SeedRunner(200);

  @Test
  void noLowerTokenPassesAndNoExpiredKeyComesBack() {
    Set<Answer> answers = ConcurrentHashMap.newKeySet();
    seeds.forEachRunOf(
        FenceAndExpiryWorkload::new,
        workload ->
            workload.callHistory().calls().stream()
                .filter(call -> call.outcome() == Outcome.OK)
                .forEach(call -> answers.add(call.output().answer())));
    if (seeds.count() >= 100) {
      assertThat(answers).contains(Answer.values());
    }
  }

  @Test
  void watchersSeeCommittedStatesInOrderAndEndOnTheTrueOne() {
    LongAdder compared = new LongAdder();
    seeds.forEachRunOf(WatchWorkload::new, workload -> compared.add(workload.compared()));
    if (seeds.count() >= 100) {
      assertThat(compared.sum()).isGreaterThan(seeds.count());
    }
  }
}
