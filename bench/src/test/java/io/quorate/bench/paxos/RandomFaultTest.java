package io.quorate.bench.paxos;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Verdict;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Checks the baseline's histories under random faults. {@code -Dpaxos.seeds=N} runs more seeds. */
class RandomFaultTest {
  private static final int SEEDS = Integer.getInteger("paxos.seeds", 100);

  @Test
  void historiesAreLinearizableAndTheClusterRecovers() {
    Set<String> seen = new HashSet<>();
    for (long seed = 0; seed < SEEDS; seed++) {
      RandomFaultRun faultRun = new RandomFaultRun(seed, Set.of());
      try {
        assertThat(faultRun.run()).as("answers after the repair").isTrue();
        assertThat(faultRun.workload.verdicts()).allMatch(Verdict::isConsistent);
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("seed " + seed, e);
      }
      seen.addAll(faultRun.cluster.rareEvents);
    }
    assertThat(seen)
        .contains(
            "a snapshot in several chunks",
            "a promise in several pages",
            "a deposed leader",
            "a forgotten session");
  }

  @Test
  void oneSeedGivesOneHistory() {
    RandomFaultRun first = new RandomFaultRun(1, Set.of());
    RandomFaultRun second = new RandomFaultRun(1, Set.of());
    first.run();
    second.run();
    assertThat(second.workload.transcript()).isEqualTo(first.workload.transcript());
  }

  @ParameterizedTest
  @EnumSource
  void theCheckerCatches(PlantedBug bug) {
    assertThat(LongStream.range(0, 200).anyMatch(seed -> isCaught(seed, bug))).isTrue();
  }

  private static boolean isCaught(long seed, PlantedBug bug) {
    RandomFaultRun faultRun = new RandomFaultRun(seed, Set.of(bug));
    try {
      faultRun.run();
    } catch (IndexOutOfBoundsException | IllegalStateException stopped) {
      // The bug broke a member's invariant. Only the history up to here counts as evidence.
    }
    return faultRun.workload.verdicts().stream().anyMatch(Verdict.Violation.class::isInstance);
  }
}
