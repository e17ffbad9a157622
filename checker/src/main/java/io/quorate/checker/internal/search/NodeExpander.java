package io.quorate.checker.internal.search;

import io.quorate.checker.Call;
import io.quorate.checker.Model;
import io.quorate.checker.internal.search.SearchNode.Path;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Generates the successors of a node: the ways to extend its order by one call. It uses the model's
 * hints to leave out those that need not be tried.
 */
final class NodeExpander<S, I, O> {
  private final Model<S, I, O> model;
  private final CallPrecedence<I, O> precedence;
  private final SearchProgress progress;

  /** An order is complete when it holds every known call whose number is below this one. */
  private final int required;

  /** The highest-numbered call on account of which {@link Model#isTooLate} ruled out a node. */
  private int highestTooLate = -1;

  private long steps;

  NodeExpander(
      Model<S, I, O> model,
      CallPrecedence<I, O> precedence,
      SearchProgress progress,
      int required) {
    this.model = model;
    this.precedence = precedence;
    this.progress = progress;
    this.required = required;
  }

  /**
   * Passes to the sink each successor that places a known call, the most promising one last.
   * Returns whether the successors that place an unknown call have to be tried too.
   */
  boolean placeKnown(SearchNode<S> node, Consumer<SearchNode<S>> sink) {
    int[] candidates = precedence.candidates(node.position);
    steps += candidates.length;
    for (int candidate : candidates) {
      Call<I, O> call = precedence.known(candidate);
      if (candidate < required && model.isTooLate(node.state, call.input(), call.output())) {
        highestTooLate = Math.max(highestTooLate, candidate);
        return false;
      }
    }
    for (int candidate : candidates) {
      Call<I, O> call = precedence.known(candidate);
      // A read that fits now can be moved here from any later place, so nothing else need be tried.
      if (model.isReadOnly(call.input(), call.output())
          && node.state.equals(model.step(node.state, call.input(), call.output()).orElse(null))) {
        sink.accept(after(node, candidate, node.state));
        return false;
      }
    }
    for (int i = candidates.length - 1; i >= 0; i--) {
      Call<I, O> call = precedence.known(candidates[i]);
      Optional<S> state = model.step(node.state, call.input(), call.output());
      if (state.isPresent()) {
        sink.accept(after(node, candidates[i], state.get()));
      }
    }
    return !precedence.unknowns().groups().isEmpty();
  }

  /**
   * Passes to the sink each successor that places an unknown call and so changes the state. Those
   * of the groups that started latest come last, so the depth-first search tries them first.
   */
  void placeUnknown(SearchNode<S> node, Consumer<SearchNode<S>> sink) {
    for (UnknownCalls.Group group : precedence.unknowns().groups()) {
      steps++;
      int index = group.firstUnused(node.usedUnknowns);
      if (index == group.to()) {
        continue;
      }
      Call<I, O> call = precedence.unknowns().get(index);
      if (call.start() > precedence.latestStart(node.position, group.lane())) {
        continue;
      }
      S state = model.stepUnknown(node.state, call.input());
      if (!state.equals(node.state)) {
        long[] used = UnknownCalls.with(node.usedUnknowns, index);
        Path path = new Path(~index, node.path);
        sink.accept(
            new SearchNode<>(
                node.position, state, used, node.level, node.recentUnknowns + 1, path));
      }
    }
  }

  private SearchNode<S> after(SearchNode<S> node, int call, S state) {
    int[] position = precedence.place(node.position, call);
    Path path = new Path(call, node.path);
    progress.reach(precedence.firstUnplaced(position), path);
    return new SearchNode<>(position, state, node.usedUnknowns, node.level + 1, 0, path);
  }

  int firstUnplaced(SearchNode<S> node) {
    return precedence.firstUnplaced(node.position);
  }

  int penalty(SearchNode<S> node) {
    return model instanceof SpecializableModel<S, I, O> specializable
        ? specializable.penalty(node.state)
        : 0;
  }

  boolean isComplete() {
    return progress.furthest() >= required;
  }

  /**
   * Returns whether a node was ruled out by a call beyond the furthest one reached. If so, the call
   * at which the search stopped need not be the first that cannot be placed.
   */
  boolean lookedAhead() {
    return highestTooLate > progress.furthest();
  }

  /** Returns the work done so far, in calls considered. */
  long steps() {
    return steps;
  }
}
