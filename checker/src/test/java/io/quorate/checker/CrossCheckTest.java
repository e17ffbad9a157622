package io.quorate.checker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Compares the search with {@link NaiveChecker} on random histories. Run more seeds with {@code
 * -Dchecker.seeds=N}.
 */
class CrossCheckTest {
  private static final int SEEDS = Integer.getInteger("checker.seeds", 250);

  @ParameterizedTest
  @EnumSource
  void agreesWithTheNaiveCheckerOnTheVerdictAndTheCallNamed(SampleType type) {
    for (Consistency consistency : Consistency.values()) {
      int violations = 0;
      for (int seed = 0; seed < SEEDS; seed++) {
        List<Call<Op, Object>> history = damaged(type, seed, 5 + seed / 2 % 4);
        Verdict<Op, Object> verdict =
            Checker.of(type.model).withConsistency(consistency).check(history);
        var naive = new NaiveChecker<>(type.model, consistency, history);
        long found = NaiveChecker.CONSISTENT;
        if (!verdict.isConsistent()) {
          var impasse = ((Verdict.Violation<Op, Object>) verdict).impasse();
          assertThat(naive.permits(impasse.order(), impasse.related()))
              .as("seed %d", seed)
              .isTrue();
          found = impasse.call().end();
          violations++;
        }
        assertThat(found)
            .as("%s, seed %d: %s", consistency, seed, history)
            .isEqualTo(naive.firstImpossibleReturn());
      }
      assertThat(violations)
          .as("%s sees both verdicts", consistency)
          .isBetween(SEEDS / 50, SEEDS * 9 / 10);
    }
  }

  @ParameterizedTest
  @EnumSource
  void acceptsWhatARealObjectDid(SampleType type) {
    for (int seed = 0; seed < SEEDS; seed++) {
      var history = new HistoryGenerator(type, 30, 4, 2, 4, 0.08).run(seed);
      assertThat(Checker.of(type.model).check(history))
          .as("seed %d", seed)
          .isInstanceOf(Verdict.Consistent.class);
    }
  }

  /** Small histories reach the breadth-first search only when the other one runs out of memory. */
  @ParameterizedTest
  @EnumSource
  void scarceMemoryNeverChangesAVerdict(SampleType type) {
    int decided = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      var history = damaged(type, seed, 20);
      var checker =
          Checker.of(type.model).withConsistency(List.of(Consistency.values()).get(seed % 3));
      var scarce = checker.withMemoryLimit(1_500 + 500 * (seed % 11)).check(history);
      if (!(scarce instanceof Verdict.Undecided)) {
        var ample = checker.check(history);
        assertThat(scarce.summary()).as("seed %d", seed).isEqualTo(ample.summary());
        if (scarce instanceof Verdict.Violation<Op, Object> violation
            && violation.pinpointed()
            && seed % 2 == 0) {
          assertThat(HistoryBuilder.violatingLine(scarce))
              .as("seed %d", seed)
              .isEqualTo(HistoryBuilder.violatingLine(ample));
        }
        decided++;
      }
    }
    assertThat(decided).isBetween(SEEDS / 10, SEEDS - 1);
  }

  /**
   * Swaps outputs, drops a call, and coarsens the clock so that times tie. Even seeds have one key.
   */
  private static List<Call<Op, Object>> damaged(SampleType type, int seed, int size) {
    Random random = new Random(seed * 7_919L);

    var history =
        new HistoryGenerator(type, size, 2 + random.nextInt(3), 1 + seed % 2, 3, 0.1).run(seed);
    for (int i = 0; i < 6; i++) {
      int index = random.nextInt(size);
      Call<Op, Object> donor = history.get(random.nextInt(size));
      if (donor.outcome() == Outcome.OK
          && donor.input().name().equals(history.get(index).input().name())) {
        history = HistoryGenerator.withOutput(history, index, donor.output());
      }
    }
    int tick = 1 + random.nextInt(2);
    List<Call<Op, Object>> calls = new ArrayList<>();
    for (Call<Op, Object> call : history) {
      calls.add(
          new Call<>(
              call.line(),
              call.client(),
              call.input(),
              call.outcome(),
              call.output(),
              call.start() / tick,
              call.end() / tick));
    }
    Collections.shuffle(calls, random);
    return calls.subList(1, size);
  }
}
