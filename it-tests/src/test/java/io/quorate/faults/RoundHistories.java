package io.quorate.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.checker.Call;
import io.quorate.checker.Checker;
import io.quorate.checker.Histories;
import io.quorate.checker.Op;
import io.quorate.checker.Outcome;
import io.quorate.checker.Recorder;
import io.quorate.checker.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The histories of one round, one for each workload, on keys that no other round uses. */
final class RoundHistories {
  private static final int KEYS = 3;

  private final String round;
  private final Map<ChaosWorkload, Recorder<Op, Object>> recorders =
      new EnumMap<>(ChaosWorkload.class);

  RoundHistories(String round) {
    this.round = round;
    long start = System.nanoTime();
    for (ChaosWorkload workload : ChaosWorkload.values()) {
      recorders.put(workload, new Recorder<>(() -> (System.nanoTime() - start) / 1000));
    }
  }

  Recorder<Op, Object> of(ChaosWorkload workload) {
    return recorders.get(workload);
  }

  List<String> keysOf(ChaosWorkload workload) {
    return IntStream.range(0, KEYS).mapToObj(key -> nameOf(workload) + "/" + key).toList();
  }

  /** A history that is not linearizable is written to the directory, with its timeline. */
  void assertLinearizable(Path directory) throws IOException {
    for (ChaosWorkload workload : ChaosWorkload.values()) {
      List<Call<Op, Object>> history = of(workload).history();
      Verdict<Op, Object> verdict = Checker.of(workload.model).check(history);
      if (!verdict.isConsistent()) {
        Path page = directory.resolve(nameOf(workload) + ".html");
        Histories.writeJsonLines(directory.resolve(nameOf(workload) + ".jsonl"), history);
        Histories.writeHtml(page, nameOf(workload), history, verdict);
        throw new AssertionError(verdict + "\nSee " + page + ", and the history beside it.");
      }
    }
  }

  /**
   * Shows that the check can fail: if the last call, a read, had returned what an early read of its
   * key did, the checker would have reported a violation.
   */
  void assertStaleReadWouldShow() {
    for (ChaosWorkload workload : ChaosWorkload.values()) {
      List<Call<Op, Object>> history = new ArrayList<>(of(workload).history());
      Call<Op, Object> last = history.remove(history.size() - 1);
      Object stale =
          history.stream()
              .filter(call -> call.outcome() == Outcome.OK && call.input().equals(last.input()))
              .map(Call::output)
              .filter(output -> output != null && !Objects.equals(output, last.output()))
              .findFirst()
              .orElseThrow(() -> new AssertionError("nobody saw " + last.input() + " change"));
      history.add(
          new Call<>(
              last.line(),
              last.client(),
              last.input(),
              Outcome.OK,
              stale,
              last.start(),
              last.end()));
      assertThat(Checker.of(workload.model).check(history)).isInstanceOf(Verdict.Violation.class);
    }
  }

  Map<Outcome, Long> outcomes() {
    return recorders.values().stream()
        .flatMap(recorder -> recorder.history().stream())
        .collect(Collectors.groupingBy(Call::outcome, TreeMap::new, Collectors.counting()));
  }

  private String nameOf(ChaosWorkload workload) {
    return round + "-" + workload.name().toLowerCase(Locale.ROOT);
  }
}
