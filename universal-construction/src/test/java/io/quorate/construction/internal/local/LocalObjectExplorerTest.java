package io.quorate.construction.internal.local;

import static io.quorate.construction.internal.local.LocalObjectTest.increment;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.SharedObject;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Violation;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** The real classes, one step on a cell or a commit mark at a time. */
class LocalObjectExplorerTest {
  private static final UnaryOperator<Cells<Integer>> AS_THEY_ARE = UnaryOperator.identity();

  /** Each script is one process: {@code +} increments, and {@code r} reads. */
  private static Explorer<Boolean> counter(UnaryOperator<Cells<Integer>> cells, String... scripts) {
    return Explorer.of(
            scripts.length,
            self -> {
              SharedObject<Integer> counter =
                  new LocalObject<>(cells.apply(ExploredCells.of(self)), self::backOff);
              for (char call : scripts[self.id()].toCharArray()) {
                self.call(call, () -> call == '+' ? increment(counter) : counter.read());
              }
              return true;
            })
        .atEnd(
            run ->
                assertThat(run.linearizable(0, (n, c) -> c.equals('+') ? n + 1 : n, (n, c) -> n))
                    .as("linearizable")
                    .isTrue());
  }

  @Test
  void twoThreadsAreLinearizableAndObstructionFreeOnEverySchedule() {
    assertThat(
            counter(AS_THEY_ARE, "++", "+r").backOffLimit(1).soloWithin(60).exhaustive().outcomes())
        .containsExactly(List.of(true, true));
  }

  @Test
  void fourThreadsAreLinearizableOnRandomSchedules() {
    assertThat(counter(AS_THEY_ARE, "+++", "+r+", "r+r", "++").seeded(1, 1_500).outcomes())
        .hasSize(1);
  }

  @Test
  void aProposalCellThatDropsReceiptsIsCaught() {
    UnaryOperator<Cells<Integer>> forgetful =
        cells ->
            new Cells<>(
                cells.race(),
                new Cell<>() {
                  @Override
                  public Proposal<Integer> read() {
                    return cells.proposal().read();
                  }

                  @Override
                  public void write(Proposal<Integer> p) {
                    cells
                        .proposal()
                        .write(new Proposal<>(p.ticket(), p.lap(), p.state(), List.of()));
                  }
                });

    assertThatThrownBy(() -> counter(forgetful, "+", "+").backOffLimit(2).exhaustive())
        .isInstanceOf(Violation.class)
        .hasStackTraceContaining("linearizable");
  }
}
