package io.quorate.primitives.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.primitives.Memory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Report;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdaptiveRenamingTest {
  @ParameterizedTest(name = "{0} processes")
  @CsvSource({"2, 300", "3, 150", "4, 40"})
  void namesAreDistinctAndUnderTwiceTheContentionWhoeverCrashes(int k, int runs) {
    Report<Integer> report =
        Explorer.of(k, self -> new AdaptiveRenaming(self).newName())
            .crashes(Crashes.anywhere(k - 1))
            .always(
                run -> {
                  if (run.results().stream().anyMatch(n -> n < 1 || n >= 2 * run.contention())) {
                    throw new AssertionError("a name is out of range: " + run.results());
                  }
                })
            .atEnd(run -> assertThat(run.results()).doesNotHaveDuplicates())
            .seeded(1, runs);

    assertThat(report.registers()).isEqualTo(3 * k + 3);
  }

  @Test
  void twoProcessesUseNamesUpToThreeOnEveryScheduleWithTwoPreemptions() {
    Explorer<Integer> two = Explorer.of(2, self -> new AdaptiveRenaming(self).newName());

    assertThat(two.preemptionLimit(2).exhaustive().outcomes())
        .allMatch(names -> !names.get(0).equals(names.get(1)))
        .flatMap(names -> names)
        .containsOnly(1, 2, 3);
  }

  @Test
  void callsThatDoNotOverlapCountFromOne() {
    Memory memory = Memory.local();

    assertThat(Stream.generate(() -> new AdaptiveRenaming(memory).newName()).limit(5))
        .containsExactly(1, 2, 3, 4, 5);
  }

  @Test
  void threadsMayShareAnInstance() {
    AdaptiveRenaming names = new AdaptiveRenaming(Memory.local());

    List<CompletableFuture<Integer>> calls =
        Stream.generate(
                () -> CompletableFuture.supplyAsync(names::newName, t -> new Thread(t).start()))
            .limit(16)
            .toList();

    assertThat(calls.stream().map(CompletableFuture::join))
        .doesNotHaveDuplicates()
        .allMatch(name -> name >= 1 && name <= 31);
  }
}
