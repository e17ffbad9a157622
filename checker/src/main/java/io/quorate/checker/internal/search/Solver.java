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
  private final Model<S, I, O> model;
  private final Budget budget;
  private final Progress progress = new Progress();

  /** Where the next attempt starts. */
  private List<Node<S>> roots;

  /** Whether the last proof of impossibility rested on a call beyond the furthest reached. */
  private boolean lookedAhead;

  private boolean pinpointed = true;

  Solver(Model<S, I, O> model, Schedule<I, O> schedule, Budget budget) {
    this.schedule = schedule;
    this.model = model;
    this.budget = budget;
    long[] none = schedule.unknowns().noneUsed();
    roots = List.of(new Node<>(schedule.origin(), model.initial(), none, 0, 0, null));
  }

  /** Looks for an order that holds so many of the calls that returned first. */
  Result solve(int required) {
    Result result = attempt(required);
    if (result == Result.IMPOSSIBLE && lookedAhead) {
      narrowDown(required);
    }
    return result;
  }

  /** Returns the call that no order got past. */
  Call<I, O> stuckCall() {
    return schedule.known(progress.furthest());
  }

  /** Returns whether no order can get past that call, once no complete one is possible. */
  boolean isPinpointed() {
    return pinpointed;
  }

  /** Returns an order that got as far as that call. */
  List<Call<I, O>> bestOrder() {
    List<Call<I, O>> order = new ArrayList<>();
    for (Node.Trail trail = progress.trail(); trail != null; trail = trail.before) {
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
      return race(required);
    } catch (OutOfMemoryError e) {
      // The size of a model's states is only estimated. All that the search held is garbage by now.
      return Result.OUT_OF_MEMORY;
    }
  }

  private Result race(int required) {
    Moves<S, I, O> diving = new Moves<>(model, schedule, progress, required);
    Moves<S, I, O> sweeping = new Moves<>(model, schedule, progress, required);
    Dive<S> dive = new Dive<>(diving, roots, budget.bytes() / 2);
    Sweep<S> sweep = null;
    boolean canSweep = true;
    do {
      if (dive != null && !dive.advance(SLICE)) {
        if (!dive.forgotWork()) {
          lookedAhead = diving.lookedAhead();
          return Result.IMPOSSIBLE;
        }
        dive = null;
      }
      if (canSweep && (dive == null || dive.isStalled())) {
        sweep = sweep != null ? sweep : new Sweep<>(sweeping, roots, budget.bytes() / 2);
        boolean exhausted = !sweep.advance(2 * SLICE);
        roots = sweep.checkpoint();
        if (exhausted) {
          lookedAhead = sweeping.lookedAhead();
          return Result.IMPOSSIBLE;
        }
        canSweep = !sweep.isFull();
        sweep = canSweep ? sweep : null;
      }
      if (progress.furthest() >= required) {
        return Result.FOUND;
      }
      if (dive == null && !canSweep) {
        return Result.OUT_OF_MEMORY;
      }
    } while (!budget.expired());
    return Result.OUT_OF_TIME;
  }
}
