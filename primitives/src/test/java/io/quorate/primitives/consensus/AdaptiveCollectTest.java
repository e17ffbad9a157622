package io.quorate.primitives.consensus;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.CountingMemory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.ExploredCall;
import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Report;
import io.quorate.primitives.explorer.Run;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AdaptiveCollectTest {
  private static final String COLLECT = "collect";

  private static AdaptiveCollect<Integer> open(Memory memory) {
    return new AdaptiveCollect<>(memory, RegisterCodecs.INT, memory.newIdentity());
  }

  /**
   * Process p stores 10p, collects, stores 10p + 1, and so on. A store is labelled by its value.
   */
  private static Explorer<Integer> storeAndCollect(int processes, int rounds) {
    return Explorer.of(
            processes,
            (ExploredProcess self) -> {
              AdaptiveCollect<Integer> table = open(self);
              for (int round = 0; round < rounds; round++) {
                int value = 10 * self.id() + round;
                self.call(
                    value,
                    () -> {
                      table.store(value);
                      return value;
                    });
                self.call(COLLECT, table::collect);
              }
              return 0;
            })
        .atEnd(AdaptiveCollectTest::collectsAreRegular);
  }

  private static void collectsAreRegular(Run<Integer> run) {
    List<ExploredCall> stores =
        run.calls().stream().filter(c -> !c.label().equals(COLLECT)).toList();
    for (ExploredCall collect : run.calls()) {
      if (collect.result() instanceof List<?> values) {
        List<ExploredCall> seen =
            stores.stream().filter(store -> values.contains(store.label())).toList();
        assertThat(seen).as("stored values").hasSameSizeAs(values).noneMatch(collect::precedes);
        assertThat(seen.stream().map(ExploredCall::process)).as("one each").doesNotHaveDuplicates();
        assertThat(stores.stream().filter(store -> store.precedes(collect)))
            .as("no finished store is missed")
            .allMatch(
                store ->
                    seen.stream()
                        .anyMatch(s -> s.process() == store.process() && !s.precedes(store)));
      }
    }
  }

  @Test
  void isRegularOnEveryScheduleOfTwo() {
    assertThat(storeAndCollect(2, 2).exhaustive().outcomes()).hasSize(1);
  }

  @Test
  void isRegularAndLinearAmongSix() {
    Report<Integer> report = storeAndCollect(6, 2).crashes(Crashes.anywhere(5)).seeded(1, 300);

    // At most 2k - 1 nodes of five registers. Five steps a level to join, three a node to collect.
    assertThat(report.registers()).isLessThanOrEqualTo(5 * 11);
    assertThat(report.mostSteps()).isLessThanOrEqualTo(5 * 6 + 2 * (1 + 3 * 11));
  }

  @Test
  void aDeepTreeKeepsItsNamesShortAndItsCostLinear() {
    CountingMemory memory = new CountingMemory();
    IntStream.range(0, 250).forEach(process -> open(memory).store(process));

    assertThat(open(memory).collect()).isEqualTo(IntStream.range(0, 250).boxed().toList());
    assertThat(memory.stepsOf(open(memory)::collect)).isEqualTo(3 * 250);
  }

  @Test
  void aNewcomerTakesThePlaceOfOneThatLeft() {
    Memory memory = Memory.local();
    AdaptiveCollect<Integer> first = open(memory);
    first.store(1);
    open(memory).store(2);

    first.leave();
    assertThat(first.collect()).containsExactly(1, 2);
    open(memory).store(3);
    first.leave();
    open(memory).store(4);

    assertThat(first.collect()).containsExactly(3, 2, 4);
  }
}
