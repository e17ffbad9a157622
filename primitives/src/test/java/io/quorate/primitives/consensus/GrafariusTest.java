package io.quorate.primitives.consensus;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.consensus.Grafarius.Outcome;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.ExploredCall;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Report;
import io.quorate.primitives.explorer.Run;
import java.util.List;
import org.junit.jupiter.api.Test;

class GrafariusTest {
  /** Each process proposes its own number. */
  private static Explorer<Outcome<Integer>> grafarius(int processes) {
    return Explorer.<Outcome<Integer>>of(
            processes,
            self ->
                self.call(
                    "adoptCommit",
                    () ->
                        new Grafarius<>(self, RegisterCodecs.INT)
                            .adoptCommit(self.newIdentity(), self.id())))
        .crashes(Crashes.anywhere(processes - 1))
        .atEnd(GrafariusTest::check);
  }

  @Test
  void keepsItsFourPropertiesOnEveryScheduleOfThree() {
    Report<Outcome<Integer>> report = grafarius(3).exhaustive();

    assertThat(report.mostSteps()).isEqualTo(7);
    assertThat(report.registers()).isEqualTo(4);
  }

  @Test
  void keepsThemAmongSix() {
    assertThat(grafarius(6).seeded(1, 1_000).mostSteps()).isEqualTo(7);
  }

  private static void check(Run<Outcome<Integer>> run) {
    List<ExploredCall> calls = run.calls();
    for (ExploredCall call : calls.stream().filter(ExploredCall::returned).toList()) {
      Outcome<Integer> outcome = run.result(call.process()).orElseThrow();
      ExploredCall source =
          calls.stream().filter(c -> c.process() == outcome.value()).findAny().orElse(null);
      assertThat(source != null && !call.precedes(source)).as("validity").isTrue();
      if (outcome.committed()) {
        assertThat(run.results()).as("coherence").allMatch(o -> o.value().equals(outcome.value()));
      }
      if (calls.stream().allMatch(other -> other.equals(call) || call.precedes(other))) {
        assertThat(outcome).as("solo convergence").isEqualTo(new Outcome<>(call.process(), true));
      }
      if (calls.stream().anyMatch(other -> other.precedes(call))) {
        assertThat(outcome.value()).as("continuation").isNotEqualTo(call.process());
      }
    }
  }
}
