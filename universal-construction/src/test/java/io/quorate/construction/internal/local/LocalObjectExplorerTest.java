package io.quorate.construction.internal.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Violation;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** The real classes, one step on a cell or a commit mark at a time. */
class LocalObjectExplorerTest {
  private static final UnaryOperator<LocalCells<Integer>> AS_THEY_ARE = UnaryOperator.identity();

  /**
   * Each script is one process: a digit appends itself to the state, and {@code r} reads. With
   * increments alone, a state that never commits would pass for the one that replaces it.
   */
  private static Explorer<Boolean> running(
      UnaryOperator<LocalCells<Integer>> cells, String... scripts) {
    return Explorer.of(
            scripts.length,
            self -> {
              SharedObject<Integer> digits =
                  new LocalObject<>(cells.apply(ExploredCells.of(self)), self::backOff);
              for (char call : scripts[self.id()].toCharArray()) {
                self.call(
                    call,
                    () ->
                        call == 'r'
                            ? digits.read()
                            : digits.invoke(n -> Transition.to(after(n, call), n)));
              }
              return true;
            })
        .atEnd(
            run ->
                assertThat(run.linearizable(0, (n, call) -> after(n, (char) call), (n, call) -> n))
                    .as("linearizable")
                    .isTrue());
  }

  private static int after(int digits, char call) {
    return call == 'r' ? digits : 10 * digits + call - '0';
  }

  @Test
  void twoThreadsAreLinearizableAndObstructionFreeOnEveryScheduleWithFewPauses() {
    assertThat(
            running(AS_THEY_ARE, "12", "3r").backOffLimit(1).soloWithin(60).exhaustive().outcomes())
        .containsExactly(List.of(true, true));
  }

  @Test
  void aThirdThreadNeverReadsAStateThatDoesNotCommit() {
    assertThat(running(AS_THEY_ARE, "1", "2", "r").backOffLimit(1).exhaustive().outcomes())
        .hasSize(1);
  }

  @Test
  void fourThreadsAreLinearizableOnRandomSchedules() {
    assertThat(running(AS_THEY_ARE, "123", "4r5", "r6r", "78").seeded(1, 1_500).outcomes())
        .hasSize(1);
  }

  @Test
  void aProposalCellThatDropsReceiptsIsCaught() {
    UnaryOperator<LocalCells<Integer>> forgetful =
        cells ->
            new LocalCells<>(
                cells.race(),
                new MaxRegister<>() {
                  @Override
                  public LocalProposal<Integer> read() {
                    return cells.proposal().read();
                  }

                  @Override
                  public void write(LocalProposal<Integer> p) {
                    cells
                        .proposal()
                        .write(new LocalProposal<>(p.ticket(), p.lap(), p.state(), List.of()));
                  }
                });

    assertThatThrownBy(() -> running(forgetful, "1", "2").backOffLimit(2).exhaustive())
        .isInstanceOf(Violation.class)
        .hasStackTraceContaining("linearizable");
  }
}
