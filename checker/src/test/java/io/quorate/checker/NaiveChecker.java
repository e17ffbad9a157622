package io.quorate.checker;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Applies the definitions of consistency to every permutation of a history. It remembers nothing,
 * takes no hints and does not split by key.
 */
record NaiveChecker<S>(
    Model<S, Op, Object> model, Consistency consistency, List<Call<Op, Object>> history) {
  static final long CONSISTENT = Long.MAX_VALUE;

  /** Returns when the first call that cannot be placed returned. */
  long firstImpossibleReturn() {
    return explore(new HashMap<>(), effective());
  }

  /** Returns whether each call of the order may come where it does. */
  boolean permits(List<Call<Op, Object>> order, List<Call<Op, Object>> among) {
    List<Call<Op, Object>> left = new ArrayList<>(among);
    for (Call<Op, Object> call : order) {
      if (!left.remove(call) || left.stream().anyMatch(other -> precedes(other, call))) {
        return false;
      }
    }
    return true;
  }

  private List<Call<Op, Object>> effective() {
    return history.stream().filter(call -> call.outcome() != Outcome.FAILED).toList();
  }

  private long explore(Map<Object, S> states, List<Call<Op, Object>> left) {
    long best = left.stream().mapToLong(NaiveChecker::end).min().orElse(CONSISTENT);
    for (Call<Op, Object> call : left) {
      if (best == CONSISTENT) {
        break;
      }
      S before = states.getOrDefault(call.input().key(), model.initial());
      S after =
          call.outcome() == Outcome.OK
              ? model.step(before, call.input(), call.output()).orElse(null)
              : model.stepUnknown(before, call.input());
      if (after != null && left.stream().noneMatch(other -> precedes(other, call))) {
        Map<Object, S> next = new HashMap<>(states);
        next.put(call.input().key(), after);
        best =
            Math.max(
                best, explore(next, left.stream().filter(other -> !other.equals(call)).toList()));
      }
    }
    return best;
  }

  private boolean precedes(Call<Op, Object> first, Call<Op, Object> second) {
    return first.outcome() == Outcome.OK
        && first.end() < second.start()
        && switch (consistency) {
          case LINEARIZABLE -> true;
          case SEQUENTIAL -> first.client().equals(second.client());
          case QUIESCENT -> sameKey(first, second) && isQuiescentBetween(first, second);
        };
  }

  private boolean isQuiescentBetween(Call<Op, Object> first, Call<Op, Object> second) {
    for (long time = first.end(); time < second.start(); time++) {
      boolean busy = false;
      for (Call<Op, Object> call : history) {
        busy |=
            call.outcome() != Outcome.FAILED
                && sameKey(call, first)
                && call.start() <= time
                && time < end(call);
      }
      if (!busy) {
        return true;
      }
    }
    return false;
  }

  private static boolean sameKey(Call<Op, Object> one, Call<Op, Object> other) {
    return Objects.equals(one.input().key(), other.input().key());
  }

  private static long end(Call<Op, Object> call) {
    return call.outcome() == Outcome.OK ? call.end() : CONSISTENT;
  }
}
