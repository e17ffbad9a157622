package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Every reachable configuration. The search is breadth first, so its schedules are shortest. */
final class StateGraph<R> {
  private static final int MAX_CONFIGURATIONS = 3_000_000;

  final TransitionSystem<R> system;
  final Interner<Configuration> configurations = new Interner<>();

  /**
   * For each configuration, where its moves lead, in the order of {@link TransitionSystem#moves}.
   */
  final List<int[]> successors = new ArrayList<>();

  private final List<Integer> parents = new ArrayList<>();

  StateGraph(TransitionSystem<R> system, PropertyChecker<R> checker) {
    this.system = system;
    configurations.number(system.initial);
    parents.add(-1);
    for (int index = 0; index < configurations.size(); index++) {
      expand(index, checker);
    }
    for (int[] component : StronglyConnectedComponents.of(successors)) {
      if (isFairCycle(component)) {
        checker.stuck(system, "from here no process need ever finish", () -> path(component[0]));
      }
    }
    checker.count(system);
  }

  Schedule path(int target) {
    List<Move> moves = new ArrayList<>();
    for (int index = target; index != 0; index = parents.get(index)) {
      int parent = parents.get(index);
      int position = 0;
      while (successors.get(parent)[position] != index) {
        position++;
      }
      moves.add(system.moves(configurations.value(parent)).get(position));
    }
    Collections.reverse(moves);
    return new Schedule(moves);
  }

  private void expand(int index, PropertyChecker<R> checker) {
    if (configurations.size() > MAX_CONFIGURATIONS) {
      throw new IllegalStateException(
          "too many configurations: wait through poll, set a backOffLimit, or use a seeded search");
    }
    Configuration now = configurations.value(index);
    checker.check(system, now, () -> path(index));
    List<Move> moves = system.moves(now);
    int[] next = new int[moves.size()];
    for (int i = 0; i < next.length; i++) {
      next[i] = configurations.number(system.after(now, moves.get(i)));
      if (next[i] == parents.size()) {
        parents.add(index);
      }
    }
    successors.add(next);
  }

  /**
   * Whether a schedule can stay in the component for ever, and still let every live process run.
   */
  private boolean isFairCycle(int[] component) {
    long stepping = 0;
    for (int index : component) {
      int[] next = successors.get(index);
      for (int i = 0; i < next.length; i++) {
        if (StronglyConnectedComponents.contains(component, next[i])) {
          stepping |= 1L << system.moves(configurations.value(index)).get(i).process();
        }
      }
    }
    if (stepping == 0) {
      return false;
    }
    LocalState[] locals = configurations.value(component[0]).locals;
    for (int process = 0; process < locals.length; process++) {
      if (locals[process].live() && (stepping & 1L << process) == 0) {
        return false;
      }
    }
    return true;
  }
}
