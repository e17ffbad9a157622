package io.quorate.primitives.resilient;

import static io.quorate.primitives.resilient.CrashAssertions.assertGetsStuck;
import static io.quorate.primitives.resilient.CrashAssertions.assertSurvives;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.quorate.primitives.Memory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.resilient.Renaming.Parameters;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RenamingTest {
  private static final long[] IDENTITIES = {907, -4, Long.MAX_VALUE, 0, 31, 12};

  private static Explorer<Integer> renaming(Parameters p, int names) {
    return Explorer.of(
            p.n(), self -> new Renaming(self, p).rename(self.id(), IDENTITIES[self.id()]))
        .atEnd(
            run ->
                assertThat(run.results())
                    .doesNotHaveDuplicates()
                    .allMatch(name -> name >= 1 && name <= names));
  }

  /** The three columns of Table 4, for t = 2 and t = 3. */
  @ParameterizedTest(name = "n = {0}, m = {1}, f = {2}: {3} names")
  @CsvSource({"4,0,2, 6", "4,1,1, 5", "4,2,0, 4", "5,0,3, 8", "5,2,1, 6", "5,3,0, 5"})
  void endsUnderEachMixOfTable4AndNotWithOneCrashMore(int n, int m, int f, int names) {
    Parameters p = new Parameters(n, m, f);

    assertSurvives(renaming(p, names), n, new Crashes(f, m, p.lambda()));
    assertGetsStuck(renaming(p, names), new Crashes(f, m + 1, p.lambda()));
    assertGetsStuck(renaming(p, names), new Crashes(f + 1, m, p.lambda()));
  }

  @Test
  void oneLateCrashIsWorseThanTwoEarlyOnes() {
    assertGetsStuck(renaming(new Parameters(4, 2, 0), 4), Crashes.anywhere(1));
  }

  @Test
  void twoProcessesNeedNoSpareNameOnAnyScheduleDespiteAnEarlyCrash() {
    Parameters p = new Parameters(2, 1, 0);

    assertThat(renaming(p, 2).crashes(Crashes.constrained(1, p.lambda())).exhaustive().outcomes())
        .hasSize(2);
  }

  @ParameterizedTest(name = "f = {0}")
  @CsvSource({"0", "1", "2"})
  void theWholeRangeIsUsedAndNoMore(int f) {
    assertThat(renaming(new Parameters(3, 0, f), 3 + f).seeded(1, 500).outcomes())
        .anyMatch(names -> names.contains(3 + f));
  }

  @Test
  void aNameDoesNotDependOnTheProcessNumber() {
    Renaming renaming = new Renaming(Memory.local(), new Parameters(3, 2, 0));

    assertThat(renaming.rename(2, 70)).isEqualTo(1);
    assertThat(renaming.rename(0, 90)).isEqualTo(2);
    assertThat(renaming.rename(1, 80)).isEqualTo(3);
  }

  @Test
  void misuseIsRefused() {
    Renaming renaming = new Renaming(Memory.local(), new Parameters(2, 1, 0));
    renaming.rename(0, 7);

    assertThatIllegalStateException()
        .isThrownBy(() -> renaming.rename(0, 8))
        .withMessageContaining("one-shot");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> renaming.rename(1, 7))
        .withMessageContaining("two processes have the identity 7");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> renaming.rename(2, 9))
        .withMessageContaining("there are 2 processes");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Parameters(2, 1, 1))
        .withMessageContaining("more than n = 2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Parameters(2, -1, 1))
        .withMessageContaining("negative");
  }
}
