package io.quorate.primitives.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.CountingMemory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.ExploredCall;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.ForwardingMemory;
import io.quorate.primitives.explorer.Run;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapShotTest {
  private static Explorer<Boolean> snapping(int k, int snaps) {
    return Explorer.of(
            k,
            self -> {
              SnapShot<Integer> set = new SnapShot<>(self, RegisterCodecs.INT);
              for (int i = 0; i < snaps; i++) {
                int value = 10 * self.id() + i;
                self.call(value, () -> set.snap(value));
              }
              return true;
            })
        .atEnd(SnapShotTest::check);
  }

  private static void check(Run<Boolean> run) {
    List<ExploredCall> calls = run.calls();
    List<ExploredCall> returned = calls.stream().filter(ExploredCall::returned).toList();
    for (ExploredCall call : returned) {
      Set<?> result = (Set<?>) call.result();
      List<Object> begun =
          calls.stream().filter(c -> !call.precedes(c)).map(ExploredCall::label).toList();
      assertThat(result.contains(call.label())).as("holds its own value").isTrue();
      assertThat(begun).as("holds only values of calls that had begun").containsAll(result);
      for (ExploredCall other : returned) {
        Set<?> theirs = (Set<?>) other.result();
        assertThat(
                result.containsAll(theirs) || (!other.precedes(call) && theirs.containsAll(result)))
            .as("results are ordered by inclusion, as in real time")
            .isTrue();
      }
    }
  }

  @Test
  void holdsOnEveryScheduleOfTwoWithThreePreemptions() {
    assertThat(snapping(2, 1).preemptionLimit(3).exhaustive().outcomes()).hasSize(1);
  }

  @ParameterizedTest(name = "{0} processes")
  @CsvSource({"2, 300", "3, 150", "5, 20"})
  void holdsOnRandomSchedulesWhoeverCrashes(int k, int runs) {
    assertThat(snapping(k, 2).crashes(Crashes.anywhere(k - 1)).seeded(1, runs).registers())
        .as("registers written, and the empty cell at the end of A1 and of A3")
        .isEqualTo(3 * k + 1 + 2);
  }

  @Test
  void aProcessRunningAloneEndsFromAnyState() {
    assertThat(snapping(3, 1).soloWithin(200).seeded(1, 10).mostSoloSteps()).isPositive();
  }

  @ParameterizedTest(name = "{0} processes")
  @CsvSource({"1, 6, 17", "2, 9, 32", "4, 15, 74", "8, 27, 206", "16, 51, 662", "32, 99, 2342"})
  void registersGrowWithTheProcessesAndNotWithTheCalls(int k, int registers, int soloSteps) {
    CountingMemory memory = new CountingMemory();
    List<SnapShot<Integer>> handles =
        Stream.generate(() -> new SnapShot<>(memory, RegisterCodecs.INT)).limit(k).toList();

    for (int value = 0; value < 2 * k; value++) {
      assertThat(handles.get(value % k).snap(value)).hasSize(value + 1);
    }

    assertThat(memory.stepsOf(() -> handles.get(0).snap(-1))).isEqualTo(soloSteps);
    assertThat(memory.registers()).isEqualTo(registers);
  }

  @Test
  void aHandleWhoseWriteFailedIsRefusedFromThenOn() {
    Memory failing =
        new ForwardingMemory(Memory.local()) {
          @Override
          protected <T> void write(String name, Register<T> register, T value) {
            throw new IllegalStateException("timed out");
          }
        };
    SnapShot<Integer> set = new SnapShot<>(failing, RegisterCodecs.INT);

    assertThatIllegalStateException().isThrownBy(() -> set.snap(1)).withMessage("timed out");
    assertThatIllegalStateException().isThrownBy(set::read).withMessageContaining("open a new one");
  }
}
