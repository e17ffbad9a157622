package io.quorate.primitives.consensus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.primitives.Memory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.ExploredCall;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;

class RacingTest {
  /**
   * Process p makes laps - p calls. Each is labelled by the lap left, and returns the one entered.
   */
  private static Explorer<List<Integer>> racing(int processes, int laps) {
    return racing(processes, laps, self -> new Racing(self, self.newIdentity())::enter);
  }

  private static Explorer<List<Integer>> racing(
      int processes, int laps, Function<Memory, IntSupplier> open) {
    return Explorer.<List<Integer>>of(
            processes,
            self -> {
              IntSupplier racing = open.apply(self);
              List<Integer> entered = new ArrayList<>(List.of(racing.getAsInt()));
              for (int i = 0; i < laps - self.id(); i++) {
                entered.add(self.call(entered.get(i), racing::getAsInt));
              }
              return entered;
            })
        .atEnd(RacingTest::keepsGoodOrder);
  }

  private static void keepsGoodOrder(Run<List<Integer>> run) {
    List<ExploredCall> calls = run.calls();
    for (ExploredCall call : calls) {
      if (call.result() instanceof Integer entered) {
        int left = (Integer) call.label();
        assertThat(entered).isGreaterThan(left);
        if (entered > left + 1) {
          assertThat(calls)
              .as("somebody has left the lap jumped to")
              .anyMatch(other -> other.label().equals(entered) && !call.precedes(other));
        }
        assertThat(calls)
            .as("no process stays behind a lap that was left")
            .noneMatch(other -> other.precedes(call) && (Integer) other.label() > entered);
      }
    }
  }

  @Test
  void keepsGoodOrderOnEveryScheduleOfTwo() {
    assertThat(racing(2, 3).exhaustive().outcomes())
        .contains(List.of(List.of(0, 1, 2, 3), List.of(0, 2, 3)));
  }

  @Test
  void keepsGoodOrderAmongFour() {
    assertThat(racing(4, 6).crashes(Crashes.anywhere(3)).seeded(1, 300).outcomes()).isNotEmpty();
  }

  @Test
  void publishingTheLapEnteredBreaksGoodOrder() {
    var broken = racing(3, 3, self -> new EagerRacing(self, self.newIdentity())::enter);

    assertThatThrownBy(() -> broken.seeded(1, 300))
        .hasMessageContaining("somebody has left the lap");
  }

  @Test
  void aLateProcessJumpsToTheLastLapThatWasLeft() {
    Memory memory = Memory.local();
    Racing early = new Racing(memory, 1);
    Racing late = new Racing(memory, 2);
    for (int lap = 0; lap <= 100; lap++) {
      assertThat(early.enter()).isEqualTo(lap);
    }

    assertThat(List.of(late.enter(), late.enter(), late.enter())).containsExactly(0, 99, 100);
  }
}
