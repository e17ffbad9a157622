package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Decides whether some order explains a set of calls. A {@link DepthFirstSearch} usually finds one
 * quickly. While it makes no progress, a {@link BreadthFirstSearch} takes turns with it, to prove
 * that there is none.
 */
final class OrderSearch<S, I, O> {
  /** The steps between two looks at the clock. */
  private static final long STEPS_PER_SLICE = 2_048;

  enum Result {
    FOUND,
    IMPOSSIBLE,
    OUT_OF_TIME,
    OUT_OF_MEMORY
  }

  private final CallPrecedence<I, O> precedence;
  private final Model<S, I, O> model;
  private final SearchBudget budget;
  private final SearchProgress progress = new SearchProgress();

  /** Where the next attempt starts. */
  private List<SearchNode<S>> roots;

  /** Whether the last proof of impossibility rested on a call beyond the furthest reached. */
  private boolean lookedAhead;

  private boolean pinpointed = true;

  OrderSearch(Model<S, I, O> model, CallPrecedence<I, O> precedence, SearchBudget budget) {
    this.precedence = precedence;
    this.model = model;
    this.budget = budget;
    long[] none = precedence.unknowns().noneUsed();
    roots =
        List.of(new SearchNode<>(precedence.initialPosition(), model.initial(), none, 0, 0, null));
  }

  /** Looks for an order that holds the {@code required} known calls that returned first. */
  Result solve(int required) {
    Result result = attempt(required);
    if (result == Result.IMPOSSIBLE && lookedAhead) {
      narrowDown(required);
    }
    return result;
  }

  /** Returns the call that no order got past. */
  Call<I, O> stuckCall() {
    return precedence.known(progress.furthest());
  }

  /**
   * After {@link Result#IMPOSSIBLE}, returns whether it is proven that no order gets past the stuck
   * call.
   */
  boolean isPinpointed() {
    return pinpointed;
  }

  /** Returns an order that got as far as the stuck call. */
  List<Call<I, O>> bestOrder() {
    List<Call<I, O>> order = new ArrayList<>();
    for (SearchNode.Path path = progress.path(); path != null; path = path.before()) {
      int call = path.call();
      order.add(call >= 0 ? precedence.known(call) : precedence.unknowns().get(~call));
    }
    Collections.reverse(order);
    return order;
  }

  /**
   * Finds the first call that cannot be placed. {@link Model#isTooLate} drops an order as soon as a
   * later call is sure to fail, so the search may have stopped short of that call. This repeats the
   * search for fewer calls, in growing strides, until requiring one more is impossible.
   */
  private void narrowDown(int impossible) {
    long stride = 8;
    while (progress.furthest() + 1 < impossible) {
      int required =
          progress.furthest() + (int) Math.min(stride, (impossible - progress.furthest()) / 2);
      Result result = attempt(required);
      if (result == Result.FOUND) {
        stride *= 4;
      } else if (result == Result.IMPOSSIBLE && lookedAhead) {
        impossible = required;
      } else {
        pinpointed = result == Result.IMPOSSIBLE;
        return;
      }
    }
  }

  private Result attempt(int required) {

    try {
      return runBothSearches(required);
    } catch (OutOfMemoryError e) {
      // The size of a model's states is only estimated. All that the search held is garbage by now.
      return Result.OUT_OF_MEMORY;
    }
  }

  private Result runBothSearches(int required) {
    var depthFirstExpander = new NodeExpander<>(model, precedence, progress, required);
    var breadthFirstExpander = new NodeExpander<>(model, precedence, progress, required);
    DepthFirstSearch<S> depthFirst =
        new DepthFirstSearch<>(depthFirstExpander, roots, budget.bytes() / 2);
    BreadthFirstSearch<S> breadthFirst = null;
    boolean breadthFirstFits = true;
    do {
      if (depthFirst != null && !depthFirst.advance(STEPS_PER_SLICE)) {
        if (!depthFirst.droppedWork()) {
          lookedAhead = depthFirstExpander.lookedAhead();
          return Result.IMPOSSIBLE;
        }
        depthFirst = null;
      }
      if (breadthFirstFits && (depthFirst == null || depthFirst.isStalled())) {
        if (breadthFirst == null) {
          breadthFirst = new BreadthFirstSearch<>(breadthFirstExpander, roots, budget.bytes() / 2);
        }
        boolean exhausted = !breadthFirst.advance(2 * STEPS_PER_SLICE);
        roots = breadthFirst.checkpoint();
        if (exhausted) {
          lookedAhead = breadthFirstExpander.lookedAhead();
          return Result.IMPOSSIBLE;
        }
        breadthFirstFits = !breadthFirst.isFull();
        breadthFirst = breadthFirstFits ? breadthFirst : null;
      }
      if (progress.furthest() >= required) {
        return Result.FOUND;
      }
      if (depthFirst == null && !breadthFirstFits) {
        return Result.OUT_OF_MEMORY;
      }
    } while (!budget.expired());
    return Result.OUT_OF_TIME;
  }
}
