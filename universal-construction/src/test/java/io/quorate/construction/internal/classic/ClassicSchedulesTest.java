package io.quorate.construction.internal.classic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.primitives.Memory;
import io.quorate.primitives.Register;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.ForwardingMemory;
import io.quorate.primitives.explorer.Report;
import io.quorate.primitives.explorer.Run;
import io.quorate.primitives.explorer.Violation;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class ClassicSchedulesTest {
  private static final int RUNS = 400;
  private static final String[] RECYCLING = {"abc?", "d?"};

  /** Gives each process one of the scripts that {@link AppendLog#run} understands. */
  private static Explorer<String> explore(String... scripts) {
    return explore(memory -> memory, scripts);
  }

  private static Explorer<String> explore(UnaryOperator<Memory> view, String... scripts) {
    return Explorer.of(
            scripts.length, self -> AppendLog.run(self, view.apply(self), scripts[self.id()]))
        .atEnd(AppendLog::assertLinearizable);
  }

  @Test
  void twoUpdatesAreLinearizableOnEveryScheduleUpToABackOff() {
    Report<String> report = explore("a", "b").backOffLimit(0).soloWithin(100).exhaustive();

    assertThat(report.outcomes()).hasSize(1);
  }

  @Test
  void aReadIsLinearizableOnEveryScheduleOfTwoUpdates() {
    Report<String> report = explore("ab", "?").exhaustive();

    assertThat(report.outcomes()).hasSize(1);
  }

  @Test
  void recyclingIsLinearizableOnEveryScheduleOfTwoPreemptions() {
    assertThat(explore(RECYCLING).preemptionLimit(2).exhaustive().outcomes()).hasSize(1);
  }

  @Test
  void twoUpdatesAreLinearizableOnEveryScheduleOfThreePreemptions() {
    assertThat(explore("a", "b").preemptionLimit(3).exhaustive().outcomes()).hasSize(1);
  }

  @Test
  void threeProcessesAreLinearizableInFourSlots() {
    Explorer<String> explorer =
        explore("abc?de", "fg?hi", "?jkl?").atEnd(run -> assertSlots(run, 4));

    assertThat(explorer.seeded(1, RUNS).outcomes()).hasSize(1);
  }

  @Test
  void twoProcessesAreLinearizableInThreeSlots() {
    Explorer<String> explorer = explore("abcd?efgh", "ijk?lmno?").atEnd(run -> assertSlots(run, 3));

    assertThat(explorer.seeded(2, RUNS).outcomes()).hasSize(1);
  }

  @Test
  void handlesComeAndGoAndCrashWithoutHarm() {
    Explorer<String> explorer =
        explore("a.b.c?.", "de.f.?", "?.gh.i", "jk.l")
            .crashes(Crashes.anywhere(3))
            .atEnd(run -> assertSlots(run, 5));

    assertThat(explorer.seeded(3, RUNS).outcomes()).hasSize(1);
  }

  @Test
  void whereverTheOthersPauseAProcessFinishesAlone() {
    Report<String> report = explore("ab", "c?", "d.e").soloWithin(200).seeded(4, 60);

    assertThat(report.mostSoloSteps()).isPositive();
  }

  @Test
  void recyclingWithoutPinsIsCaught() {
    UnaryOperator<Memory> broken =
        memory ->
            new ForwardingMemory(memory) {
              @Override
              @SuppressWarnings("unchecked") // A position replaces a position.
              protected <T> void write(String name, Register<T> register, T value) {
                register.write(
                    value instanceof Optional<?> some
                            && some.orElseThrow() instanceof RacingPosition p
                        ? (T) Optional.of(p.unpinned())
                        : value);
              }
            };

    assertThatThrownBy(() -> explore(broken, RECYCLING).preemptionLimit(2).exhaustive())
        .isInstanceOf(Violation.class)
        .hasMessageStartingWith("SAFETY");
  }

  private static void assertSlots(Run<?> run, int most) {
    assertThat(run.registers().keySet()).noneMatch(name -> name.startsWith("slot/" + most + "/"));
  }
}
