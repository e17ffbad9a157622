package io.quorate.sim.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Outcome;
import io.quorate.sim.run.FenceAndExpiryModel.Answer;
import io.quorate.sim.world.World;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** {@code -Dseeds=N} and {@code -DfirstSeed=N} choose the runs. */
@Timeout(value = 7, unit = TimeUnit.DAYS) // The number of seeds bounds it.
class KeyValueSimulationTest {
  private static final long FIRST = Long.getLong("firstSeed", 0);
  private static final long SEEDS = Long.getLong("seeds", 200);

  @Test
  void noLowerTokenPassesAndNoExpiredKeyComesBack() {
    List<List<Answer>> answers =
        runAll(
            FenceAndExpiryWorkload::new,
            workload ->
                ((FenceAndExpiryWorkload) workload)
                    .callHistory().calls().stream()
                        .filter(call -> call.outcome() == Outcome.OK)
                        .map(call -> call.output().answer())
                        .distinct()
                        .toList());
    if (SEEDS >= 100) {
      assertThat(answers.stream().flatMap(List::stream)).contains(Answer.values());
    }
  }

  @Test
  void watchersSeeCommittedStatesInOrderAndEndOnTheTrueOne() {
    List<Integer> compared =
        runAll(WatchWorkload::new, workload -> ((WatchWorkload) workload).compared());
    if (SEEDS >= 100) {
      assertThat(compared.stream().mapToLong(count -> count).sum()).isGreaterThan(SEEDS);
    }
  }

  private static <T> List<T> runAll(Function<World, Workload> kind, Function<Workload, T> summary) {
    return LongStream.range(FIRST, FIRST + SEEDS)
        .parallel()
        .mapToObj(seed -> summary.apply(run(seed, kind)))
        .toList();
  }

  private static Workload run(long seed, Function<World, Workload> kind) {
    Simulation simulation = new Simulation(seed, PlantedBug.NONE, kind);
    try {
      simulation.run();
      return simulation.workloads().get(0);
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(
          "replay with -DfirstSeed=" + seed + " -Dseeds=1 (" + simulation + "): " + e.getMessage(),
          e);
    }
  }
}
