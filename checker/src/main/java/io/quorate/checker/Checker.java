package io.quorate.checker;

import static java.util.Objects.requireNonNull;

import io.quorate.checker.internal.search.HistoryCheck;
import io.quorate.checker.internal.search.SearchBudget;
import java.time.Duration;
import java.util.List;

/**
 * Judges histories against a model. A checker is immutable, and works on the caller's thread.
 *
 * <pre>{@code
 * Verdict<Op, Object> verdict = Checker.of(Models.register()).check(recorder.history());
 * }</pre>
 */
public final class Checker<I, O> {
  private final Model<?, I, O> model;
  private final Consistency consistency;
  private final Duration timeLimit;
  private final long memoryLimit;

  private Checker(
      Model<?, I, O> model, Consistency consistency, Duration timeLimit, long memoryLimit) {
    this.model = requireNonNull(model);
    this.consistency = requireNonNull(consistency);
    this.timeLimit = timeLimit;
    this.memoryLimit = memoryLimit;
  }

  /** Returns a checker of linearizability that may spend a minute and 1 GiB on each history. */
  public static <I, O> Checker<I, O> of(Model<?, I, O> model) {
    return new Checker<>(model, Consistency.LINEARIZABLE, Duration.ofMinutes(1), 1L << 30);
  }

  /** Returns a checker like this one, but for the given consistency condition. */
  public Checker<I, O> withConsistency(Consistency condition) {
    return new Checker<>(model, condition, timeLimit, memoryLimit);
  }

  /** Returns a checker that gives up on a history after this long. */
  public Checker<I, O> withTimeLimit(Duration limit) {
    if (limit.isNegative() || limit.isZero()) {
      throw new IllegalArgumentException("the time limit must be above zero");
    }
    return new Checker<>(model, consistency, limit, memoryLimit);
  }

  /**
   * Returns a checker whose search holds about this many bytes at most, and never more than half of
   * the heap. The history itself is not counted.
   */
  public Checker<I, O> withMemoryLimit(long bytes) {
    if (bytes <= 0) {
      throw new IllegalArgumentException("the memory limit must be above zero");
    }
    return new Checker<>(model, consistency, timeLimit, bytes);
  }

  /**
   * Checks the calls, which may be listed in any order. An interrupt ends the search as the time
   * limit would.
   *
   * @throws InvalidCallException if the model is a built-in one, and a call makes no sense to it
   */
  public Verdict<I, O> check(List<Call<I, O>> history) {
    return HistoryCheck.run(model, consistency, history, SearchBudget.of(timeLimit, memoryLimit));
  }
}
