package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import io.quorate.checker.Consistency;
import io.quorate.checker.Model;
import io.quorate.checker.Verdict;
import io.quorate.checker.Verdict.Limit;
import io.quorate.checker.Verdict.Undecided;
import io.quorate.checker.Verdict.Violation;
import java.util.ArrayList;
import java.util.List;

/** Turns a history into searches, and their results into one verdict. */
public final class Check<S, I, O> {
  private final Keys<S, I, O> keys;

  private Check(Keys<S, I, O> keys) {
    this.keys = keys;
  }

  /** Checks a history. */
  public static <S, I, O> Verdict<I, O> run(
      Model<S, I, O> model, Consistency consistency, List<Call<I, O>> history, Budget budget) {
    Check<S, I, O> check = new Check<>(new Keys<>(model, history));
    // Linearizability implies the weaker conditions, and leaves far fewer orders to try.
    if (consistency != Consistency.LINEARIZABLE
        && check.keyByKey(Consistency.LINEARIZABLE, budget.share(2)).isConsistent()) {
      return new Verdict.Consistent<>(consistency);
    }
    // Every key can be sequentially consistent while the whole is not.
    return consistency == Consistency.SEQUENTIAL
        ? check.search(new Product<>(check.keys), consistency, history, Long.MAX_VALUE, budget)
        : check.keyByKey(consistency, budget);
  }

  private Verdict<I, O> keyByKey(Consistency consistency, Budget budget) {
    Verdict<I, O> verdict = new Verdict.Consistent<>(consistency);
    long until = Long.MAX_VALUE;
    List<Keys.Part<S, I, O>> waiting = keys.parts();
    // Keys share the time, so that a hard one cannot hide a plain violation on the next. Those that
    // ran out get what the others left.
    while (!waiting.isEmpty()) {
      List<Keys.Part<S, I, O>> again = new ArrayList<>();
      int left = waiting.size();
      for (Keys.Part<S, I, O> part : waiting) {
        Verdict<I, O> found =
            search(part.model(), consistency, part.calls(), until, budget.share(left--));
        if (found instanceof Violation<I, O> violation) {
          verdict = found;
          until = violation.impasse().call().end() - 1; // Only an earlier one could replace it.
        } else if (found instanceof Undecided<I, O> undecided) {
          if (undecided.limit() == Limit.TIME && !budget.expired()) {
            again.add(part);
          } else if (verdict.isConsistent()) {
            verdict = found;
          }
        }
      }
      waiting = verdict instanceof Violation ? List.of() : again;
    }
    return verdict;
  }

  /** Looks for an order that holds all the calls that returned at {@code until} or before. */
  private <T> Verdict<I, O> search(
      Model<T, I, O> model,
      Consistency consistency,
      List<Call<I, O>> calls,
      long until,
      Budget budget) {
    Schedule<I, O> schedule = new Schedule<>(calls, consistency);
    Solver<T, I, O> solver = new Solver<>(model, schedule, budget);
    Solver.Result result = solver.solve(schedule.returnedBy(until));
    if (result == Solver.Result.FOUND) {
      return new Verdict.Consistent<>(consistency);
    }
    Verdict.Impasse<I, O> impasse = keys.explain(solver.stuckCall(), calls, solver.bestOrder());
    return result == Solver.Result.IMPOSSIBLE
        ? new Violation<>(consistency, impasse, solver.isPinpointed())
        : new Undecided<>(
            consistency, result == Solver.Result.OUT_OF_TIME ? Limit.TIME : Limit.MEMORY, impasse);
  }
}
