package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.internal.search.Node.Trail;
import java.util.Optional;
import java.util.function.Consumer;

/** The ways in which one search can extend an order by a call. */
final class Moves<S, I, O> {
  private final Model<S, I, O> model;
  private final Schedule<I, O> schedule;
  private final Progress progress;

  /** An order is complete when it holds the known calls under this number. */
  private final int required;

  /** The highest call that was too late for some order. */
  private int blamed = -1;

  private long steps;

  Moves(Model<S, I, O> model, Schedule<I, O> schedule, Progress progress, int required) {
    this.model = model;
    this.schedule = schedule;
    this.progress = progress;
    this.required = required;
  }

  /**
   * Offers each node that places a known call next, the most promising last. Returns whether
   * placing an unknown call instead could lead anywhere else.
   */
  boolean placeKnown(Node<S> node, Consumer<Node<S>> sink) {
    int[] candidates = schedule.candidates(node.position);
    steps += candidates.length;
    for (int candidate : candidates) {
      Call<I, O> call = schedule.known(candidate);
      if (candidate < required && model.isTooLate(node.state, call.input(), call.output())) {
        blamed = Math.max(blamed, candidate);
        return false;
      }
    }
    for (int candidate : candidates) {
      Call<I, O> call = schedule.known(candidate);
      // A read that fits now can be moved here from any later place, so nothing else need be tried.
      if (model.isReadOnly(call.input(), call.output())
          && node.state.equals(model.step(node.state, call.input(), call.output()).orElse(null))) {
        sink.accept(after(node, candidate, node.state));
        return false;
      }
    }
    for (int i = candidates.length - 1; i >= 0; i--) {
      Call<I, O> call = schedule.known(candidates[i]);
      Optional<S> state = model.step(node.state, call.input(), call.output());
      if (state.isPresent()) {
        sink.accept(after(node, candidates[i], state.get()));
      }
    }
    return !schedule.unknowns().groups().isEmpty();
  }

  /** Offers each node that places an unknown call next, the one that started latest last. */
  void placeUnknown(Node<S> node, Consumer<Node<S>> sink) {
    for (Unknowns.Group group : schedule.unknowns().groups()) {
      steps++;
      int index = group.firstUnused(node.used);
      if (index == group.to()) {
        continue;
      }
      Call<I, O> call = schedule.unknowns().get(index);
      if (call.start() > schedule.latestStart(node.position, group.lane())) {
        continue;
      }
      S state = model.stepUnknown(node.state, call.input());
      if (!state.equals(node.state)) {
        long[] used = Unknowns.with(node.used, index);
        Trail trail = new Trail(~index, node.trail);
        sink.accept(new Node<>(node.position, state, used, node.level, node.guesses + 1, trail));
      }
    }
  }

  private Node<S> after(Node<S> node, int call, S state) {
    int[] position = schedule.place(node.position, call);
    Trail trail = new Trail(call, node.trail);
    progress.reach(schedule.firstUnplaced(position), trail);
    return new Node<>(position, state, node.used, node.level + 1, 0, trail);
  }

  int firstUnplaced(Node<S> node) {
    return schedule.firstUnplaced(node.position);
  }

  int doubts(Node<S> node) {
    return model instanceof Fitting<S, I, O> fitting ? fitting.doubts(node.state) : 0;
  }

  boolean isComplete() {
    return progress.furthest() >= required;
  }

  /** Returns whether an order was given up on account of a call beyond the furthest reached. */
  boolean lookedAhead() {
    return blamed > progress.furthest();
  }

  /** Returns the work done so far, in calls considered. */
  long steps() {
    return steps;
  }
}
