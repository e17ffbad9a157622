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

/**
 * Checks one history: it runs a search for each key, or one for all keys together, and combines the
 * results into a verdict.
 */
public final class HistoryCheck<S, I, O> {
  private final KeyedHistory<S, I, O> keys;

  private HistoryCheck(KeyedHistory<S, I, O> keys) {
    this.keys = keys;
  }

  /** Checks a history. */
  public static <S, I, O> Verdict<I, O> run(
      Model<S, I, O> model,
      Consistency consistency,
      List<Call<I, O>> history,
      SearchBudget budget) {
    HistoryCheck<S, I, O> check = new HistoryCheck<>(new KeyedHistory<>(model, history));
    // Linearizability implies the weaker conditions, and leaves far fewer orders to try.
    if (consistency != Consistency.LINEARIZABLE
        && check.keyByKey(Consistency.LINEARIZABLE, budget.share(2)).isConsistent()) {
      return new Verdict.Consistent<>(consistency);
    }
    // Every key can be sequentially consistent while the whole is not.
    return consistency == Consistency.SEQUENTIAL
        ? check.search(new ProductModel<>(check.keys), consistency, history, Long.MAX_VALUE, budget)
        : check.keyByKey(consistency, budget);
  }

  private Verdict<I, O> keyByKey(Consistency consistency, SearchBudget budget) {
    Verdict<I, O> verdict = new Verdict.Consistent<>(consistency);
    long until = Long.MAX_VALUE;
    List<KeyedHistory.Part<S, I, O>> waiting = keys.parts();
    // Keys share the time, so that a hard key cannot hide a plain violation on the next one. A key
    // that ran out of time is searched again with the time that the others left over.
    while (!waiting.isEmpty()) {
      List<KeyedHistory.Part<S, I, O>> retries = new ArrayList<>();
      int left = waiting.size();
      for (KeyedHistory.Part<S, I, O> part : waiting) {
        Verdict<I, O> found =
            search(part.model(), consistency, part.calls(), until, budget.share(left--));
        if (found instanceof Violation<I, O> violation) {
          verdict = found;
          // The earliest violation is reported, so other keys need checking only up to this one.
          until = violation.impasse().call().end() - 1;
        } else if (found instanceof Undecided<I, O> undecided) {
          if (undecided.limit() == Limit.TIME && !budget.expired()) {
            retries.add(part);
          } else if (verdict.isConsistent()) {
            verdict = found;
          }
        }
      }
      waiting = verdict instanceof Violation ? List.of() : retries;
    }
    return verdict;
  }

  /** Looks for an order that holds all the calls that returned at {@code until} or before. */
  private <T> Verdict<I, O> search(
      Model<T, I, O> model,
      Consistency consistency,
      List<Call<I, O>> calls,
      long until,
      SearchBudget budget) {
    CallPrecedence<I, O> precedence = new CallPrecedence<>(calls, consistency);
    OrderSearch<T, I, O> orderSearch = new OrderSearch<>(model, precedence, budget);
    OrderSearch.Result result = orderSearch.solve(precedence.returnedBy(until));
    if (result == OrderSearch.Result.FOUND) {
      return new Verdict.Consistent<>(consistency);
    }
    Verdict.Impasse<I, O> impasse =
        keys.explain(orderSearch.stuckCall(), calls, orderSearch.bestOrder());
    Limit limit = result == OrderSearch.Result.OUT_OF_TIME ? Limit.TIME : Limit.MEMORY;
    return result == OrderSearch.Result.IMPOSSIBLE
        ? new Violation<>(consistency, impasse, orderSearch.isPinpointed())
        : new Undecided<>(consistency, limit, impasse);
  }
}
