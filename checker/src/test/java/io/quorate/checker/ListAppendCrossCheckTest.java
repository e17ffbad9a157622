package io.quorate.checker;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.internal.listappend.Anomaly;
import io.quorate.checker.internal.listappend.DependencyKind;
import io.quorate.checker.internal.listappend.ListAppend;
import io.quorate.checker.internal.listappend.MicroOp;
import io.quorate.checker.internal.listappend.RecordedTransaction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Compares the graph check with the exhaustive search on random histories. Run more seeds with
 * {@code -Dchecker.seeds=N}.
 */
class ListAppendCrossCheckTest {
  private static final int SEEDS = Integer.getInteger("checker.seeds", 20_000);

  @Test
  void agreesWithTheSearchAndShowsOnlyTrueEdges() {
    Checker<Op, Object> search = Checker.of(new ListAppendModel());
    Map<String, Integer> counts = new TreeMap<>();
    for (int seed = 0; seed < SEEDS; seed++) {
      List<Call<Op, Object>> history = damaged(seed);
      Optional<Anomaly> anomaly = ListAppend.check(history);
      assertThat(search.check(history))
          .as("seed %d: %s in %s", seed, anomaly, history)
          .isInstanceOf(anomaly.isPresent() ? Verdict.Violation.class : Verdict.Consistent.class);
      if (anomaly.isPresent()) {
        assertTrueEdges(anomaly.get(), history);
      }
      if (anomaly.isPresent() && !anomaly.get().cycle().isEmpty()) {
        assertThat(search.check(allAtOnce(history)).isConsistent())
            .as("seed %d is serializable, despite %s", seed, anomaly)
            .isEqualTo(anomaly.get().name().endsWith("-realtime"));
      }
      counts.merge(anomaly.map(Anomaly::name).orElse("valid"), 1, Integer::sum);
    }
    assertThat(counts.get("valid")).isBetween(SEEDS / 4, SEEDS * 3 / 4);
    assertThat(counts)
        .as("valid, 6 bad reads, and 4 cycles with and without real time")
        .hasSize(15);
  }

  @Test
  void acceptsWhatARealStoreDid() {
    for (int seed = 0; seed < SEEDS / 200; seed++) {
      var history = new ListAppendGenerator(seed, 200, 4, 1 + seed % 5, 1 + seed % 7).history();
      assertThat(ListAppend.check(history)).as("seed %d", seed).isEmpty();
    }
  }

  private static List<Call<Op, Object>> damaged(int seed) {
    Random random = new Random(seed * 7_919L);
    int size = 3 + random.nextInt(5);
    // Long transactions mostly show bad reads, and short ones the rarer cycles.
    boolean isShort = seed % 3 != 0;
    var generator =
        isShort
            ? new ListAppendGenerator(seed, size, 2, 2, 2)
            : new ListAppendGenerator(seed, size, 4, 1 + random.nextInt(4), 1 + random.nextInt(4));
    for (int faults = 1 + random.nextInt(isShort ? 8 : 4); faults > 0; faults--) {
      generator.addFault();
    }
    List<Call<Op, Object>> history = new ArrayList<>(generator.history());
    Collections.shuffle(history, random);
    return history;
  }

  private static List<Call<Op, Object>> allAtOnce(List<Call<Op, Object>> history) {
    return history.stream()
        .map(
            call ->
                new Call<>(
                    call.line(), call.client(), call.input(), call.outcome(), call.output(), 0, 0))
        .toList();
  }

  private static void assertTrueEdges(Anomaly anomaly, List<Call<Op, Object>> history) {
    List<RecordedTransaction> ring = anomaly.transactions();
    assertThat(ring).doesNotHaveDuplicates();
    for (int i = 0; i < anomaly.cycle().size(); i++) {
      DependencyKind kind = anomaly.cycle().get(i).kind();
      assertThat(holds(kind, ring.get(i), ring.get((i + 1) % ring.size()), history))
          .as("edge %d of %s", i + 1, anomaly)
          .isTrue();
    }
  }

  /** Applies the definition of each kind of dependency. */
  private static boolean holds(
      DependencyKind kind,
      RecordedTransaction from,
      RecordedTransaction to,
      List<Call<Op, Object>> history) {
    return switch (kind) {
      case REAL_TIME ->
          from.call().outcome() == Outcome.OK && from.call().end() < to.call().start();
      case WRITE_READ ->
          reads(to.call()).anyMatch(read -> places(from, read).anyMatch(Objects::nonNull));
      case READ_WRITE ->
          reads(from.call()).anyMatch(read -> places(to, read).anyMatch(Objects::isNull));
      case WRITE_WRITE ->
          history.stream()
              .flatMap(ListAppendCrossCheckTest::reads)
              .anyMatch(read -> showsInOrder(read, from, to));
    };
  }

  private static boolean showsInOrder(
      MicroOp.Read read, RecordedTransaction from, RecordedTransaction to) {
    return places(from, read)
        .filter(Objects::nonNull)
        .anyMatch(earlier -> places(to, read).anyMatch(later -> later == null || earlier < later));
  }

  /** Returns where a read has each of a transaction's appends to its key, or null for nowhere. */
  private static Stream<Integer> places(RecordedTransaction writer, MicroOp.Read read) {
    return writer.steps().stream()
        .filter(step -> step instanceof MicroOp.Append && step.key().equals(read.key()))
        .map(step -> read.elements().indexOf(((MicroOp.Append) step).element()))
        .map(place -> place < 0 ? null : place);
  }

  private static Stream<MicroOp.Read> reads(Call<Op, Object> call) {
    List<?> steps = call.outcome() == Outcome.OK ? (List<?>) call.output() : List.of();
    return steps.stream()
        .<List<?>>map(step -> (List<?>) step)
        .filter(step -> step.get(0).equals("r"))
        .map(step -> new MicroOp.Read(step.get(1), (List<?>) step.get(2)));
  }
}
