package io.quorate.primitives.mutex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.primitives.Memory;
import io.quorate.primitives.explorer.Crashes;
import io.quorate.primitives.explorer.Explorer;
import io.quorate.primitives.explorer.Violation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LMutexTest {
  private static Explorer<Boolean> visiting(int n, int l, int visits) {
    return Explorer.of(
        n,
        self -> {
          LMutex mutex = new LMutex(self, n, l);
          for (int visit = 0; visit < visits; visit++) {
            mutex.acquire(self.id());
            CriticalSection.visit(self, l);
            mutex.release(self.id());
          }
          return true;
        });
  }

  @ParameterizedTest(name = "n = {0}, l = {1}")
  @CsvSource({"2,1", "2,2", "3,1", "3,2"})
  void admitsAtMostLAndSurvivesOneCrashFewerOnEverySchedule(int n, int l) {
    assertThat(visiting(n, l, 1).crashes(Crashes.anywhere(l - 1)).exhaustive().registers())
        .as("registers, and the test's own counter")
        .isEqualTo(2 * n - l + 1);
  }

  @ParameterizedTest(name = "n = {0}, l = {1}")
  @CsvSource({"4,2", "5,2", "6,3"})
  void doesSoOverManyVisitsOnRandomSchedules(int n, int l) {
    assertThat(visiting(n, l, 3).crashes(Crashes.anywhere(l - 1)).seeded(1, 100).outcomes())
        .hasSize(1);
  }

  @Test
  void lCrashesCanBlockTheRest() {
    assertThatThrownBy(() -> visiting(3, 2, 1).crashes(Crashes.anywhere(2)).exhaustive())
        .isInstanceOf(Violation.class)
        .hasMessageStartingWith("STUCK");
  }

  @Test
  void aProcessThatWithdrawsHoldsNothing() {
    LMutex mutex = new LMutex(Memory.local(), 4, 2);
    mutex.acquire(0);
    mutex.acquire(1);

    assertThat(mutex.acquireUnless(2, () -> true)).isFalse();
    mutex.release(0);
    assertThat(mutex.acquireUnless(3, () -> true)).isTrue();
  }

  @Test
  void misuseIsRefused() {
    LMutex mutex = new LMutex(Memory.local(), 2, 2);
    mutex.acquire(0);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> new LMutex(Memory.local(), 2, 3))
        .withMessageContaining("from 1 to n = 2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> mutex.acquire(2))
        .withMessageContaining("there are 2 processes");
    assertThatIllegalStateException()
        .isThrownBy(() -> mutex.acquire(0))
        .withMessageContaining("already");
    assertThatIllegalStateException()
        .isThrownBy(() -> mutex.release(1))
        .withMessageContaining("does not hold");
  }
}
