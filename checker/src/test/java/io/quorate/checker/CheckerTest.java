package io.quorate.checker;

import static io.quorate.checker.HistoryBuilder.cas;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.quorate.checker.Verdict.Limit;
import io.quorate.checker.Verdict.Undecided;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class CheckerTest {
  private static final Op READ = Op.of("read");
  private static final Checker<Op, Object> REGISTER = Checker.of(Models.register());

  private static Op write(int value) {
    return Op.of("write", value);
  }

  private static List<Consistency> conditionsMet(HistoryBuilder history) {
    return Arrays.stream(Consistency.values())
        .filter(
            condition -> REGISTER.withConsistency(condition).check(history.calls()).isConsistent())
        .toList();
  }

  @Test
  void aStaleReadAfterAPauseIsOnlySequential() {
    HistoryBuilder history =
        new HistoryBuilder().ok("a", 0, 1, write(1), null).ok("b", 2, 3, READ, null);
    assertThat(conditionsMet(history)).containsExactly(Consistency.SEQUENTIAL);
  }

  @Test
  void missingOnesOwnWriteWhileAnotherCallIsOpenIsOnlyQuiescent() {
    HistoryBuilder history =
        new HistoryBuilder()
            .ok("a", 1, 2, write(1), null)
            .ok("a", 3, 4, READ, null)
            .ok("c", 0, 9, READ, 1);
    assertThat(conditionsMet(history)).containsExactly(Consistency.QUIESCENT);
  }

  @Test
  void bothWeakerConditionsTogetherDoNotMakeLinearizability() {
    HistoryBuilder history =
        new HistoryBuilder()
            .ok("a", 1, 2, write(1), null)
            .ok("b", 3, 4, READ, null)
            .ok("c", 0, 9, READ, 1);
    assertThat(conditionsMet(history))
        .containsExactly(Consistency.SEQUENTIAL, Consistency.QUIESCENT);
  }

  @Test
  void sequentialConsistencyIsNotJudgedKeyByKey() {
    HistoryBuilder both =
        new HistoryBuilder()
            .ok("a", 0, 1, write(1).on("x"), null)
            .ok("b", 0, 1, write(1).on("y"), null)
            .ok("a", 2, 3, READ.on("y"), null)
            .ok("b", 2, 3, READ.on("x"), null);
    Checker<Op, Object> sequential = REGISTER.withConsistency(Consistency.SEQUENTIAL);
    for (String key : List.of("x", "y")) {
      var alone = both.calls().stream().filter(call -> key.equals(call.input().key())).toList();
      assertThat(sequential.check(alone).isConsistent()).isTrue();
    }
    assertThat(sequential.check(both.calls())).isInstanceOf(Verdict.Violation.class);
  }

  @Test
  void anUnknownCallTakesEffectOnceAfterItsStartOrNever() {
    assertThat(
            new HistoryBuilder()
                .unknown("b", 0, write(1))
                .then(READ, null)
                .violatingLine(Models.register()))
        .isZero();
    assertThat(
            new HistoryBuilder()
                .then(READ, 1)
                .unknown("b", 5, write(1))
                .violatingLine(Models.register()))
        .isEqualTo(1);
    HistoryBuilder late =
        new HistoryBuilder().unknown("b", 0, write(1)).then(write(2), null).then(READ, 1);
    assertThat(late.violatingLine(Models.register())).isZero();
    assertThat(late.then(write(2), null).then(READ, 1).violatingLine(Models.register()))
        .isEqualTo(5);
  }

  @Test
  void aFailedCallMustShowNoEffect() {
    assertThat(
            new HistoryBuilder()
                .failed("b", 0, 9, write(1))
                .then(READ, 1)
                .violatingLine(Models.register()))
        .isEqualTo(2);
  }

  @Test
  void theViolationThatReturnedFirstIsReportedWithItsState() {
    HistoryBuilder history =
        new HistoryBuilder()
            .then(write(1).on("x"), null)
            .then(write(2).on("y"), null)
            .then(cas(2, 3).on("y"), false)
            .then(READ.on("x"), 7);
    assertThat(REGISTER.check(history.calls()))
        .hasToString(
            """
            not linearizable
              cannot place line 3, client a: cas("y", [2, 3]) -> false
              after line 2, client a: write("y", 2)
              in state 2""");
  }

  /** No subset of 40 even numbers has an odd sum, but only trying them all would show it. */
  private static HistoryBuilder subsetSum() {
    HistoryBuilder history = new HistoryBuilder();
    for (int i = 1; i <= 40; i++) {
      history.unknown("c" + i, 0, Op.of("add", -(1L << i)));
    }
    return history.then(READ, 1);
  }

  @Test
  void aSearchThatOutgrowsALimitIsUndecided() {
    Checker<Op, Object> counter = Checker.of(Models.counter());
    assertThat(counter.withTimeLimit(Duration.ofMillis(10)).check(subsetSum().calls()))
        .isInstanceOfSatisfying(
            Undecided.class, verdict -> assertThat(verdict.limit()).isEqualTo(Limit.TIME));
    assertThat(counter.withMemoryLimit(100_000).check(subsetSum().calls()))
        .isInstanceOfSatisfying(
            Undecided.class, verdict -> assertThat(verdict.limit()).isEqualTo(Limit.MEMORY));
  }

  @Test
  void aHardKeyDoesNotHideAViolationOnAnother() {
    var history = subsetSum().then(READ.on("other"), 5).calls();
    Verdict<Op, Object> verdict =
        Checker.of(Models.counter()).withTimeLimit(Duration.ofMillis(50)).check(history);
    assertThat(HistoryBuilder.violatingLine(verdict)).isEqualTo(42);
  }

  @Test
  void anInterruptEndsTheSearch() {
    Thread.currentThread().interrupt();
    var verdict =
        Checker.of(Models.counter())
            .withTimeLimit(Duration.ofDays(999_999))
            .check(subsetSum().calls());
    assertThat(Thread.interrupted()).isTrue();
    assertThat(verdict.summary()).isEqualTo("undecided: the search reached its time limit");
  }

  @Test
  void limitsMustBePositive() {
    assertThatIllegalArgumentException().isThrownBy(() -> REGISTER.withTimeLimit(Duration.ZERO));
    assertThatIllegalArgumentException().isThrownBy(() -> REGISTER.withMemoryLimit(0));
  }
}
