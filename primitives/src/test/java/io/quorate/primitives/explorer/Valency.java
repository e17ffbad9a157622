package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Labels each configuration of a consensus protocol with the values that can still be decided from
 * it. With one it is univalent, and with two it is bivalent. A process decides by returning.
 */
public final class Valency<R> {
  private final StateGraph<R> graph;
  private final List<Set<R>> labels;

  Valency(StateGraph<R> graph) {
    this.graph = graph;
    labels = new ArrayList<>(Collections.nCopies(graph.configurations.size(), Set.of()));
    for (int[] component : StronglyConnectedComponents.of(graph.successors)) {
      Set<R> label = new HashSet<>();
      for (int index : component) {
        label.addAll(new Run<>(graph.system, graph.configurations.value(index)).results());
        IntStream.of(graph.successors.get(index)).forEach(next -> label.addAll(labels.get(next)));
      }
      Set<R> fixed = Set.copyOf(label);
      IntStream.of(component).forEach(index -> labels.set(index, fixed));
    }
  }

  /** Returns the values that can be decided after a schedule. */
  public Set<R> after(String schedule) {
    int index = 0;
    for (Move move : Schedule.parse(schedule).moves()) {
      int position = graph.system.moves(graph.configurations.value(index)).indexOf(move);
      if (position < 0) {
        throw new IllegalArgumentException("the move " + move + " is not possible in " + schedule);
      }
      index = graph.successors.get(index)[position];
    }
    return labels.get(index);
  }

  /** Returns a schedule to each critical configuration: bivalent, but not after any one move. */
  public List<Schedule> critical() {
    return IntStream.range(0, labels.size())
        .filter(this::bivalent)
        .filter(index -> graph.successors.get(index).length > 0)
        .filter(index -> IntStream.of(graph.successors.get(index)).noneMatch(this::bivalent))
        .mapToObj(graph::path)
        .toList();
  }

  private boolean bivalent(int index) {
    return labels.get(index).size() > 1;
  }
}
