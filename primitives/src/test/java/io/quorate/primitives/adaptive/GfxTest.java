package io.quorate.primitives.adaptive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.primitives.RegisterArray;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.ExploredProcess;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Program;
import io.quorate.primitives.explorer.Run;
import io.quorate.primitives.explorer.Violation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GfxTest {
  private static final Program<Set<Long>> GFX = self -> new Gfx(self).enter(self.id());

  private static Explorer<Set<Long>> entering(int k) {
    return Explorer.of(k, GFX)
        .atEnd(GfxTest::check)
        .atEnd(
            run -> {
              for (int process = 0; process < k; process++) {
                assertThat(run.result(process).orElseThrow()).contains((long) process);
              }
            });
  }

  private static void check(Run<Set<Long>> run) {
    assertThat(Set.copyOf(run.results()).stream().map(Set::size))
        .as("sizes of the different sets")
        .doesNotHaveDuplicates();
  }

  @Test
  void holdsAndEndsOnEveryScheduleOfTwo() {
    assertThat(entering(2).soloWithin(60).exhaustive().outcomes())
        .containsExactlyInAnyOrder(
            List.of(Set.of(0L), Set.of(0L, 1L)),
            List.of(Set.of(0L, 1L), Set.of(1L)),
            List.of(Set.of(0L, 1L), Set.of(0L, 1L)));
  }

  @Test
  void holdsOnRandomSchedulesOfMoreWithinKPlusTwoRegisters() {
    assertThat(entering(3).seeded(1, 400).registers()).isEqualTo(3 + 2);
    assertThat(entering(5).seeded(1, 30).registers()).isEqualTo(5 + 2);
  }

  @Test
  void aSetHoldsOnlyProcessesThatHaveStarted() {
    Explorer.of(3, GFX)
        .always(
            run ->
                assertThat(run.results().stream().flatMap(Set::stream))
                    .allMatch(member -> run.started(member.intValue())))
        .seeded(1, 50);
  }

  /** Process 1 reads its set from three cells that never held it at one time. */
  @Test
  void readingCellByCellIsCaught() {
    // The shortest such schedule. It is too long and too rare for a search in every build.
    String schedule =
        "0 0 0 0 0 0 0 0 0 0 0 1 1 1 1 1 2 1 1 1 1 1 1 1 1 1 0 0"
            + " 0 0 0 0:1 2 2 2 2 2 2 2 2 0 1 1 2 2:1 2 2 2 2 2 2 2 2 2 2 2";

    assertThatThrownBy(
            () -> Explorer.of(3, GfxTest::cellByCell).always(GfxTest::check).replay(schedule))
        .isInstanceOf(Violation.class)
        .hasStackTraceContaining("sizes of the different sets");
  }

  /** Broken on purpose: the paper's figure for three processes, with one pass for an array read. */
  private static Set<Long> cellByCell(ExploredProcess self) {
    RegisterArray<Set<Long>> a1 = self.array("A1", Set.of(), SetArray.setOf(RegisterCodecs.LONG));
    Set<Long> known = new HashSet<>(Set.of((long) self.id()));
    while (true) {
      List<Set<Long>> pass = new ArrayList<>();
      for (int i = 0; i <= 3; i++) {
        pass.add(a1.at(i).read());
      }
      pass.forEach(known::addAll);
      int[] stale =
          IntStream.rangeClosed(0, known.size()).filter(i -> !pass.get(i).equals(known)).toArray();
      if (stale.length == 0) {
        return Set.copyOf(known);
      }
      a1.at(stale[self.choose(stale.length)]).write(Set.copyOf(known));
    }
  }
}
