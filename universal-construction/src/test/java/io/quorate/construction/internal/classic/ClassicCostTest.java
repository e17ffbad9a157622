package io.quorate.construction.internal.classic;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.construction.Transition;
import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.CountingMemory;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Pins the counts of steps and registers that docs/algorithms.md gives. */
class ClassicCostTest {
  private final CountingMemory memory = new CountingMemory();

  private static ClassicObject<Integer> counter(Memory memory) {
    return ClassicObject.open(memory, 0, RegisterCodecs.INT);
  }

  private static void increment(ClassicObject<Integer> counter) {
    counter.invoke(n -> Transition.to(n + 1, n));
  }

  private List<ClassicObject<Integer>> handles(int count) {
    return Stream.generate(() -> counter(memory)).limit(count).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 16, 64})
  void soloStepsAreLinearInTheParticipantsAndIgnoreTheOtherProcesses(int k) {
    for (int n : new int[] {k, 1_000}) {
      CountingMemory shared = new CountingMemory();
      var all = Stream.generate(() -> counter(shared)).limit(n).toList();
      all.subList(0, k).forEach(ClassicCostTest::increment);
      ClassicObject<Integer> last = all.get(k - 1);

      assertThat(shared.stepsOf(() -> increment(last))).isEqualTo(3L * k + 11);
      assertThat(shared.stepsOf(last::read)).isEqualTo(3L * k + 3);
      assertThat(shared.stepsOf(last::read)).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 16, 64})
  void catchingUpIsLinearInTheParticipantsHoweverFarBehind(int k) {
    List<ClassicObject<Integer>> all = handles(k);
    all.forEach(ClassicCostTest::increment);

    for (int missed : new int[] {10, 11, 1_000}) {
      for (int update = 0; update < missed; update++) {
        increment(all.get(1 + update % (k - 1)));
      }
      assertThat(memory.stepsOf(() -> increment(all.get(0)))).isEqualTo(9L * k + 14);
    }
  }

  @Test
  void aMillionUpdatesNeedNoMoreRegistersThanAThousand() {
    List<ClassicObject<Integer>> all = handles(3);
    int afterAThousand = 0;

    for (int update = 1; update <= 1_000_000; update++) {
      increment(all.get(update / 7 % 3));
      if (update == 1_000) {
        afterAThousand = memory.registers();
      }
    }

    assertThat(all.get(0).read()).isEqualTo(1_000_000);
    assertThat(memory.registers()).isEqualTo(afterAThousand).isEqualTo(5 * 3 + 5 * 4);
  }

  @Test
  void closedHandlesLeaveNothingBehind() {
    for (int handle = 0; handle < 1_000; handle++) {
      try (ClassicObject<Integer> counter = counter(memory)) {
        increment(counter);
      }
    }

    assertThat(counter(memory).read()).isEqualTo(1_000);
    assertThat(memory.registers()).isEqualTo(5 + 5 * 2);
  }

  @Test
  void anAbandonedHandleKeepsOnePlaceAndOneSlot() {
    increment(counter(memory));
    ClassicObject<Integer> survivor = counter(memory);

    for (int update = 0; update < 100; update++) {
      increment(survivor);
    }

    assertThat(memory.registers()).isEqualTo(5 * 2 + 5 * 3);
  }

  @Test
  void aHandleClosedDuringACallGivesUpItsPlaceAfterwards() {
    ClassicObject<Integer> first = counter(memory);
    first.invoke(
        n -> {
          first.close();
          return Transition.to(n + 1, n);
        });
    ClassicObject<Integer> second = counter(memory);
    increment(second);

    assertThat(memory.stepsOf(() -> increment(second))).isEqualTo(14);
  }
}
