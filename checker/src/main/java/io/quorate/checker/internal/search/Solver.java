package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Decides whether an order exists, by a {@link Dive} and, while that is stuck, a {@link Sweep}. */
final class Solver<S, I, O> {
  /** The steps between two looks at the clock. */
  private static final long SLICE = 2_048;

  enum Result {
    FOUND,
    IMPOSSIBLE,
    OUT_OF_TIME,
    OUT_OF_MEMORY
  }

  private final Schedule<I, O> schedule;
  private final Moves<S, I, O> moves;
  private final Budget budget;

  Solver(Model<S, I, O> model, Schedule<I, O> schedule, Budget budget) {
    this.schedule = schedule;
    this.moves = new Moves<>(model, schedule);
    this.budget = budget;
  }

  /** Looks for an order that holds so many of the calls that returned first. */
  Result solve(int required) {
    Result result = attempt(required);
    if (result == Result.IMPOSSIBLE && moves.lookedAhead()) {
      narrowDown(required);
    }
    return result;
  }

  /** Returns the call that no order got past. */
  Call<I, O> stuckCall() {
    return schedule.known(moves.furthest());
  }

  /** Returns an order that got as far as that call. */
  List<Call<I, O>> bestOrder() {
    List<Call<I, O>> order = new ArrayList<>();
    for (Node.Trail trail = moves.furthestTrail(); trail != null; trail = trail.before) {
      order.add(
          trail.call >= 0 ? schedule.known(trail.call) : schedule.unknowns().get(~trail.call));
    }
    Collections.reverse(order);
    return order;
  }

  /**
   * Looking ahead stops orders short of the call that is to blame. So ask for less, in growing
   * strides, until one call more is impossible.
   */
  private void narrowDown(int impossible) {
    long stride = 8;
    while (moves.furthest() + 1 < impossible) {
      int required = moves.furthest() + (int) Math.min(stride, (impossible - moves.furthest()) / 2);
      Result result = attempt(required);
      if (result == Result.FOUND) {
        stride *= 4;
      } else if (result == Result.IMPOSSIBLE && moves.lookedAhead()) {
        impossible = required;
      } else {
        return;
      }
    }
  }

  private Result attempt(int required) {
    moves.require(required);
    try {
      return race();
    } catch (OutOfMemoryError e) {
      // The size of a model's states is only estimated. All that the search held is garbage by now.
      return Result.OUT_OF_MEMORY;
    }
  }

  private Result race() {
    Dive<S> dive = new Dive<>(moves, budget.bytes() / 2);
    Sweep<S> sweep = null;
    boolean canSweep = true;
    do {
      if (dive != null && !dive.advance(SLICE)) {
        if (!dive.forgotWork()) {
          return Result.IMPOSSIBLE;
        }
        dive = null;
      }
      if (canSweep && (dive == null || dive.isStalled())) {
        sweep = sweep != null ? sweep : new Sweep<>(moves, budget.bytes() / 2);
        if (!sweep.advance(2 * SLICE)) {
          return Result.IMPOSSIBLE;
        }
        if (sweep.isFull()) {
          canSweep = false;
          sweep = null;
        }
      }
      if (moves.isComplete()) {
        return Result.FOUND;
      }
      if (dive == null && !canSweep) {
        return Result.OUT_OF_MEMORY;
      }
    } while (!budget.expired());
    return Result.OUT_OF_TIME;
  }
}
