package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Call;
import io.quorate.checker.Outcome;
import io.quorate.sim.run.QueueModel.Input;
import io.quorate.sim.run.QueueModel.Kind;
import io.quorate.sim.run.QueueModel.Output;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Simulations of queues, under all faults. */
class QueueSimulationTest {
  private final SeedRunner seeds = new SeedRunner(200);

  @Test
  @Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
  void noItemIsLostDoubledOrReordered() {
    Map<Kind, Long> successes = new ConcurrentHashMap<>();
    LongAdder redeliveries = new LongAdder();
    LongAdder unknown = new LongAdder();
    seeds.forEachRunOf(
        QueueWorkload::new,
        workload -> {
          for (Call<Input, Output> call : workload.callHistory().calls()) {
            if (call.outcome() == Outcome.UNKNOWN) {
              unknown.increment();
            } else if (call.outcome() == Outcome.OK && call.output().number() != 0) {
              successes.merge(call.input().kind(), 1L, Long::sum);
              redeliveries.add(call.output().deliveries() > 1 ? 1 : 0);
            }
          }
        });
    System.out.printf(
        "%d simulations passed, with successes %s, %s redeliveries and %s unknown outcomes%n",
        seeds.count(), new TreeMap<>(successes), redeliveries, unknown);
    if (seeds.count() >= 200) {
      assertThat(successes).containsOnlyKeys(Kind.values());
      assertThat(successes.values()).allMatch(count -> count > seeds.count());
      assertThat(successes.get(Kind.OFFER)).isGreaterThan(20 * seeds.count());
      assertThat(redeliveries.sum()).isGreaterThan(seeds.count());
      assertThat(unknown.sum()).isGreaterThan(seeds.count() / 10);
    }
  }
}
