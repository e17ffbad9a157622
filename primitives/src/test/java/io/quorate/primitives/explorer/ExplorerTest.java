package io.quorate.primitives.explorer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.quorate.primitives.Codec;
import io.quorate.primitives.Register;
import io.quorate.primitives.RegisterCodecs;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ExplorerTest {
  private static int increment(ExploredProcess self) {
    Register<Integer> counter = self.register("counter", 0, RegisterCodecs.INT);
    int seen = counter.read();
    counter.write(seen + 1);
    return seen;
  }

  private static Explorer<Integer> lostUpdate() {
    return Explorer.of(2, ExplorerTest::increment)
        .atEnd(run -> assertThat(run.registers()).containsEntry("counter", 2));
  }

  @Test
  void findsEveryOutcomeAndCounts() {
    Report<Integer> report = Explorer.of(2, ExplorerTest::increment).soloWithin(9).exhaustive();

    assertThat(report.outcomes())
        .containsExactlyInAnyOrder(List.of(0, 1), List.of(1, 0), List.of(0, 0));
    assertThat(report.registers()).isEqualTo(1);
    assertThat(report.mostSteps()).isEqualTo(2);
    assertThat(report.mostSoloSteps()).isEqualTo(2);
  }

  @Test
  void findsEveryInterleaving() {
    Program<List<Integer>> threeTickets = self -> List.of(ticket(self), ticket(self), ticket(self));

    // 9! / (3! 3! 3!)
    assertThat(Explorer.of(3, threeTickets).exhaustive().outcomes()).hasSize(1680);
  }

  @Test
  void thePreemptionLimitCountsInterruptions() {
    Program<List<Integer>> twoTickets = self -> List.of(ticket(self), ticket(self));

    // aabb and bbaa; then abba and baab; then abab and baba.
    for (int limit = 0; limit <= 2; limit++) {
      assertThat(Explorer.of(2, twoTickets).preemptionLimit(limit).exhaustive().outcomes())
          .hasSize(2 + 2 * limit);
    }
  }

  private static int ticket(ExploredProcess self) {
    return self.getAndUpdate("tickets", 0, n -> n + 1);
  }

  @Test
  void aViolationPrintsItsScheduleAndReplays() {
    Violation found = assertThrows(Violation.class, lostUpdate()::exhaustive);

    assertThat(found)
        .hasMessageContaining("replay(\"0 1 0 1\")")
        .hasMessageContaining("p1 writes counter = 1, and returns 0");
    assertThatThrownBy(() -> lostUpdate().replay("0 1 0 1")).hasMessage(found.getMessage());
    assertThat(lostUpdate().replay("0 0 1 1").results()).containsExactly(0, 1);
  }

  @Test
  void aSeedRepeatsItsSearch() {
    Violation found = assertThrows(Violation.class, () -> lostUpdate().seeded(7, 100));

    assertThatThrownBy(() -> lostUpdate().seeded(7, 100)).hasMessage(found.getMessage());
    assertThatThrownBy(() -> lostUpdate().replay(found.schedule().toString()))
        .hasMessage(found.getMessage());
  }

  @Test
  void everyChoiceIsTried() {
    Explorer<Integer> dice = Explorer.of(1, self -> 3 * self.choose(2) + self.choose(3));

    assertThat(dice.exhaustive().outcomes()).hasSize(6);
    assertThat(dice.seeded(1, 100).outcomes()).hasSize(6);
    assertThat(dice.replay("0:1 0:2").results()).containsExactly(5);
    assertThatIllegalArgumentException().isThrownBy(() -> dice.replay("0:2"));
  }

  @Test
  void callsKeepRealTime() {
    Explorer<Integer> explorer = Explorer.of(2, self -> self.call("add", () -> increment(self)));

    List<ExploredCall> apart = explorer.replay("1 1 0").calls();
    assertThat(apart.get(1).precedes(apart.get(0))).isTrue();
    assertThat(apart.get(0).returned()).isFalse();
    List<ExploredCall> together = explorer.replay("1 0 1 0").calls();
    assertThat(together.get(0).overlaps(together.get(1))).isTrue();
    assertThat(isCounter(explorer.replay("1 1 0 0"))).isTrue();
    assertThat(isCounter(explorer.replay("1 0 1"))).isTrue();
    assertThat(isCounter(explorer.replay("1 0 1 0"))).isFalse();
  }

  @Test
  void anOrderAgainstRealTimeIsNoLinearization() {
    Explorer<Integer> explorer = Explorer.of(2, self -> self.call("add", () -> 1 - ticket(self)));

    assertThat(isCounter(explorer.replay("0 1"))).isFalse();
  }

  private static boolean isCounter(Run<Integer> run) {
    return run.linearizable(0, (count, add) -> count + 1, (count, add) -> count);
  }

  @Test
  void aProcessThatThrowsIsAViolation() {
    assertThatThrownBy(Explorer.of(2, self -> 1 / (1 - increment(self)))::exhaustive)
        .isInstanceOf(Violation.class)
        .hasCauseInstanceOf(ArithmeticException.class);
  }

  @Test
  void aProgramWithHiddenStateIsRefused() {
    AtomicInteger runs = new AtomicInteger();
    Program<Integer> nondeterministic =
        self ->
            self.register("r" + runs.incrementAndGet(), 0, RegisterCodecs.INT).read()
                + self.choose(2);

    assertThatThrownBy(Explorer.of(1, nondeterministic)::exhaustive)
        .hasMessageContaining("something else");
  }

  @Test
  void aCodecThatLosesDataIsCaught() {
    Codec<Integer> lossy =
        RegisterCodecs.mapped(RegisterCodecs.BOOLEAN, n -> n > 0, b -> b ? 1 : 0);
    Program<Integer> program =
        self -> {
          self.register("r", 0, lossy).write(2);
          return 0;
        };

    assertThatThrownBy(Explorer.of(1, program)::exhaustive).hasMessageContaining("not restore 2");
  }
}
