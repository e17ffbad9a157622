package io.quorate.checker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Builds a history by hand, call by call. Calls are numbered from line 1. */
final class HistoryBuilder {
  private final List<Call<Op, Object>> calls = new ArrayList<>();

  static Op cas(Object expected, Object value) {
    return Op.of("cas", Arrays.asList(expected, value));
  }

  HistoryBuilder ok(String client, long start, long end, Op op, Object output) {
    return add(client, start, end, op, Outcome.OK, output);
  }

  /** Adds a call that starts after all the others have ended. */
  HistoryBuilder then(Op op, Object output) {
    long last = calls.stream().mapToLong(Call::end).max().orElse(0);
    return ok("a", last + 1, last + 2, op, output);
  }

  HistoryBuilder unknown(String client, long start, Op op) {
    return add(client, start, start, op, Outcome.UNKNOWN, null);
  }

  HistoryBuilder failed(String client, long start, long end, Op op) {
    return add(client, start, end, op, Outcome.FAILED, null);
  }

  List<Call<Op, Object>> calls() {
    return List.copyOf(calls);
  }

  /** Returns the line of the first call that cannot be placed, or 0. */
  int violatingLine(Model<?, Op, Object> model) {
    return violatingLine(Checker.of(model).check(calls));
  }

  static int violatingLine(Verdict<?, ?> verdict) {
    return verdict.isConsistent() ? 0 : ((Verdict.Violation<?, ?>) verdict).impasse().call().line();
  }

  private HistoryBuilder add(
      String client, long start, long end, Op op, Outcome outcome, Object output) {
    calls.add(new Call<>(calls.size() + 1, client, op, outcome, output, start, end));
    return this;
  }
}
