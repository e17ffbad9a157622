package io.quorate.checker.internal.listappend;

import io.quorate.checker.internal.listappend.DependencyGraph.Edge;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Set;

/**
 * The strongly connected components that some kinds of edge form, by Tarjan's algorithm. The path
 * is kept on the heap, because it can be as long as the history.
 */
final class StrongComponents {
  private record Visit(int node, Iterator<Edge> edges) {}

  /** These three count from 1, so that 0 means "not yet". */
  private final int[] component;

  private final int[] discovery;
  private final int[] lowLink;

  private final Deque<Visit> path = new ArrayDeque<>();
  private final Deque<Integer> unassigned = new ArrayDeque<>();
  private final DependencyGraph graph;
  private int discovered;
  private int count;

  StrongComponents(DependencyGraph graph, Set<DependencyKind> kinds) {
    this.graph = graph;
    component = new int[graph.size()];
    discovery = new int[graph.size()];
    lowLink = new int[graph.size()];
    for (int root = 0; root < graph.size(); root++) {
      if (discovery[root] == 0) {
        explore(root, kinds);
      }
    }
  }

  boolean hasCycle() {
    return count < component.length;
  }

  boolean areTogether(int one, int other) {
    return component[one] == component[other];
  }

  /** Returns false only if there is no path. A component is numbered after all that it reaches. */
  boolean mayReach(int from, int to) {
    return component[from] >= component[to];
  }

  private void explore(int root, Set<DependencyKind> kinds) {
    enter(root);
    while (!path.isEmpty()) {
      Visit visit = path.element();
      if (!visit.edges().hasNext()) {
        leave();
        continue;
      }
      Edge edge = visit.edges().next();
      if (!edge.isAmong(kinds)) {
        continue;
      }
      if (discovery[edge.to()] == 0) {
        enter(edge.to());
      } else if (component[edge.to()] == 0) {
        lowLink[visit.node()] = Math.min(lowLink[visit.node()], discovery[edge.to()]);
      }
    }
  }

  private void enter(int node) {
    discovery[node] = ++discovered;
    lowLink[node] = discovered;
    unassigned.push(node);
    path.push(new Visit(node, graph.edgesFrom(node).iterator()));
  }

  private void leave() {
    int node = path.pop().node();
    if (lowLink[node] == discovery[node]) {
      count++;
      while (component[node] == 0) {
        component[unassigned.pop()] = count;
      }
    } else {
      int parent = path.element().node();
      lowLink[parent] = Math.min(lowLink[parent], lowLink[node]);
    }
  }
}
