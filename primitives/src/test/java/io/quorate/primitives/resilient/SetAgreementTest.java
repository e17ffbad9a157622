package io.quorate.primitives.resilient;

import static io.quorate.primitives.resilient.CrashAssertions.assertGetsStuck;
import static io.quorate.primitives.resilient.CrashAssertions.assertSurvives;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.quorate.primitives.Memory;
import io.quorate.primitives.RegisterCodecs;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.resilient.SetAgreement.Parameters;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SetAgreementTest {
  /** Each process proposes its own number. */
  private static Explorer<Integer> proposing(Parameters p) {
    return Explorer.of(
            p.n(),
            self -> new SetAgreement<>(self, p, RegisterCodecs.INT).propose(self.id(), self.id()))
        .atEnd(
            run -> {
              assertThat(run.results()).as("validity").allMatch(run::started);
              assertThat(Set.copyOf(run.results())).hasSizeLessThanOrEqualTo(p.k());
            });
  }

  /** The three columns of Table 2, for ℓ = k and ℓ = k + 1. They coincide in part when k = 2. */
  @ParameterizedTest(name = "n = {0}, k = {1}, m = {2}, f = {3}, l = {4}")
  @CsvSource({
    "4, 2, 0, 2, 2,  0, 1",
    "4, 2, 1, 1, 2,  2, 0",
    "5, 2, 0, 2, 3,  1, 1",
    "5, 2, 1, 1, 3,  3, 0",
    "5, 4, 0, 4, 4,  0, 3",
    "7, 4, 2, 2, 4,  4, 1",
    "8, 4, 3, 1, 4,  6, 0",
    "6, 4, 0, 4, 5,  1, 3",
    "8, 4, 2, 2, 5,  5, 1",
    "9, 4, 3, 1, 5,  7, 0",
  })
  void endsUnderEachMixOfTable2AndNotWithOneCrashMore(
      int n, int k, int m, int f, int l, int constrained, int anywhere) {
    Parameters p = new Parameters(n, k, m, f, l);
    assertThat(p.constrainedCrashes()).isEqualTo(constrained);
    assertThat(p.unconstrainedCrashes()).isEqualTo(anywhere);

    assertSurvives(proposing(p), n, new Crashes(anywhere, constrained, p.lambda()));
    assertGetsStuck(proposing(p), new Crashes(anywhere, constrained + 1, p.lambda()));
    assertGetsStuck(proposing(p), new Crashes(anywhere + 1, constrained, p.lambda()));
  }

  @Test
  void oneLateCrashIsWorseThanTwoEarlyOnes() {
    assertGetsStuck(proposing(new Parameters(4, 2, 1, 1, 2)), Crashes.anywhere(1));
  }

  @Test
  void twoProcessesAgreeOnEveryScheduleDespiteAnEarlyCrash() {
    Parameters p = new Parameters(2, 1, 0, 1, 2);

    assertThat(proposing(p).crashes(Crashes.constrained(1, p.lambda())).exhaustive().outcomes())
        .hasSize(2);
  }

  @ParameterizedTest(name = "m = {0}, f = {1}")
  @CsvSource({"0, 2", "1, 1"})
  void kValuesAreReachedAndNeverMore(int m, int f) {
    assertThat(proposing(new Parameters(3, 2, m, f, 2)).seeded(1, 1_500).outcomes())
        .anyMatch(decisions -> Set.copyOf(decisions).size() == 2);
  }

  @ParameterizedTest
  @CsvSource({
    "5, 3,  1, 1, 3, m + f must equal k",
    "5, 2,  2, 0, 2, f must be at least 1",
    "5, 1, -1, 2, 2, m cannot be negative",
    "5, 2,  1, 1, 1, l must be at least k",
    "2, 2,  1, 1, 2, surviving 2 crashes takes more than n = 2",
  })
  void senselessParametersAreRefused(int n, int k, int m, int f, int l, String reason) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Parameters(n, k, m, f, l))
        .withMessageContaining(reason);
  }

  @Test
  void aSecondProposalAndAProcessTooManyAreRefused() {
    Memory memory = Memory.local();
    Parameters p = new Parameters(2, 1, 0, 1, 2);
    assertThat(new SetAgreement<>(memory, p, RegisterCodecs.STRING).propose(0, "a")).isEqualTo("a");
    SetAgreement<String> reopened = new SetAgreement<>(memory, p, RegisterCodecs.STRING);

    assertThatIllegalStateException()
        .isThrownBy(() -> reopened.propose(0, "b"))
        .withMessageContaining("one-shot");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> reopened.propose(2, "b"))
        .withMessageContaining("there are 2 processes");
    assertThat(reopened.propose(1, "b")).isEqualTo("a");
  }
}
