package io.quorate.cassandra.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.cassandra.RandomCalls;
import io.quorate.cassandra.internal.SimCassandra.PlantedBug;
import io.quorate.checker.Verdict;
import io.quorate.client.Quorate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The production client on a simulated Cassandra, where faults are cheap. */
class StepwiseHistoryTest {
  private static final int SEEDS = Integer.getInteger("seeds", 300);
  private static final int CLIENTS = 4;
  private static final int CALLS = 40;

  @Test
  void historiesAreLinearizable() {
    for (int seed = 0; seed < SEEDS; seed++) {
      assertThat(run(seed, PlantedBug.NONE).verdicts())
          .as("seed %d", seed)
          .allMatch(Verdict::isConsistent);
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NONE")
  void eachPromiseOfTheCellsIsNeeded(PlantedBug bug) {
    Stream<RandomCalls> runs = IntStream.range(0, SEEDS).mapToObj(seed -> run(seed, bug));
    assertThat(
            runs.anyMatch(
                run -> run.verdicts().stream().anyMatch(Verdict.Violation.class::isInstance)))
        .isTrue();
  }

  private static RandomCalls run(int seed, PlantedBug bug) {
    SimLoop loop = new SimLoop(seed);
    SimCassandra cassandra = new SimCassandra(loop, bug);
    cassandra.loss = seed % 4 * 0.04;
    RandomCalls history = new RandomCalls();
    List<Quorate> clients = Stream.generate(() -> loop.connect(cassandra)).limit(CLIENTS).toList();
    List<CompletableFuture<Boolean>> runs = new ArrayList<>();
    for (int i = 0; i < CLIENTS; i++) {
      int client = i;
      // One client has a short timeout, so some of its writes land after it has given up.
      Quorate quorate = clients.get(i).withTimeout(Duration.ofMillis(i == 0 ? 40 : 5000));
      CompletableFuture<Boolean> calls = CompletableFuture.completedFuture(true);
      for (int call = 0; call < CALLS; call++) {
        calls = calls.thenCompose(last -> history.call(client, quorate, loop.random()));
      }
      runs.add(calls);
    }
    runs.forEach(loop::await);
    runs.forEach(CompletableFuture::join);

    cassandra.loss = 0;
    for (int call = 0; call < 10; call++) {
      CompletableFuture<Boolean> answered = history.call(0, clients.get(0), loop.random());
      loop.await(answered);
      assertThat(answered.join() || bug != PlantedBug.NONE)
          .as("an answer in calm, seed %d", seed)
          .isTrue();
    }
    return history;
  }
}
