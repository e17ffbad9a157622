package io.quorate.checker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Histories that a search which backtracks plainly, or remembers everything, cannot finish. */
class LongHistoryTest {
  private static final long MEMORY = 16 << 20;

  @ParameterizedTest
  @CsvSource({
    "VERSIONED, 100000, 16, 0.0006",
    "COUNTER,    10000, 16, 0.005",
    "REGISTER,   10000, 16, 0.005",
    "KEY_VALUE,   5000, 16, 0.005",
    "QUEUE,       2000,  4, 0.002",
    "STACK,       2000,  4, 0"
  })
  void oneBusyKeyIsDecidedInLittleMemory(
      SampleType type, int calls, int clients, double timeoutShare) {
    var history =
        new HistoryGenerator(type, calls, clients, 1, Integer.MAX_VALUE, timeoutShare).run(1);
    assertThat(Checker.of(type.model).withMemoryLimit(MEMORY).check(history))
        .isInstanceOf(Verdict.Consistent.class);
  }

  @ParameterizedTest
  @CsvSource({"VERSIONED, 1", "COUNTER, 1", "REGISTER, 4"})
  void aStaleReadNearTheEndIsNamed(SampleType type, int keys) {
    var history = new HistoryGenerator(type, 10_000, 16, keys, Integer.MAX_VALUE, 0.002).run(2);
    Call<Op, Object> old = firstRead(history.subList(8_000, 9_000));
    Call<Op, Object> staleRead = firstRead(history.subList(9_000, 10_000));
    var stale = HistoryGenerator.withOutput(history, staleRead.line() - 1, old.output());

    Verdict<Op, Object> verdict = Checker.of(type.model).withMemoryLimit(MEMORY).check(stale);

    assertThat(HistoryBuilder.violatingLine(verdict)).isEqualTo(staleRead.line());
  }

  @ParameterizedTest
  @CsvSource({"VERSIONED", "COUNTER", "REGISTER"})
  void crashesThatHideEveryOpenCallAreDecided(SampleType type) {
    var history =
        new HistoryGenerator(type, 10_000, 16, 1, Integer.MAX_VALUE, 0.001)
            .run(3).stream()
                .map(call -> call.start() / 5_000 == call.end() / 5_000 ? call : unanswered(call))
                .toList();
    assertThat(history)
        .filteredOn(call -> call.outcome() == Outcome.UNKNOWN)
        .hasSizeGreaterThan(36);
    assertThat(Checker.of(type.model).withMemoryLimit(MEMORY).check(history))
        .isInstanceOf(Verdict.Consistent.class);
  }

  @Test
  void clientsThatLagBehindAreSequentiallyConsistent() {
    var skewed =
        new HistoryGenerator(SampleType.REGISTER, 1_000, 5, 2, Integer.MAX_VALUE, 0.002)
            .run(1).stream()
                .map(call -> delayed(call, 10L * Integer.parseInt(call.client())))
                .toList();
    Checker<Op, Object> checker = Checker.of(Models.register());
    assertThat(checker.check(skewed)).isInstanceOf(Verdict.Violation.class);
    assertThat(checker.withConsistency(Consistency.SEQUENTIAL).check(skewed))
        .isInstanceOf(Verdict.Consistent.class);
  }

  private static Call<Op, Object> unanswered(Call<Op, Object> call) {
    return new Call<>(
        call.line(), call.client(), call.input(), Outcome.UNKNOWN, null, call.start(), call.end());
  }

  private static Call<Op, Object> delayed(Call<Op, Object> call, long by) {
    return new Call<>(
        call.line(),
        call.client(),
        call.input(),
        call.outcome(),
        call.output(),
        call.start() + by,
        call.end() + by);
  }

  private static Call<Op, Object> firstRead(List<Call<Op, Object>> calls) {
    return calls.stream()
        .filter(call -> call.input().argument() == null && call.output() != null)
        .filter(call -> call.input().key().equals(0L))
        .findFirst()
        .orElseThrow();
  }
}
