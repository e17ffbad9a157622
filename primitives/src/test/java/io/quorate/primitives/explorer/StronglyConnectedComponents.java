package io.quorate.primitives.explorer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Tarjan's strongly connected components, without recursion, of a graph rooted at node 0. */
final class StronglyConnectedComponents {
  private static final int DONE = Integer.MAX_VALUE;

  private StronglyConnectedComponents() {}

  /** Returns each component, sorted, after all those that it leads to. */
  static List<int[]> of(List<int[]> successors) {
    int size = successors.size();
    int[] order = new int[size];
    int[] low = new int[size];
    int[] edgesTried = new int[size];
    int[] path = new int[size];
    int[] open = new int[size];
    int depth = 1;
    int opened = 0;
    int visits = 0;
    List<int[]> components = new ArrayList<>();
    while (depth > 0) {
      int node = path[depth - 1];
      if (order[node] == 0) {
        order[node] = ++visits;
        low[node] = visits;
        open[opened++] = node;
      }
      int[] edges = successors.get(node);
      if (edgesTried[node] < edges.length) {
        int next = edges[edgesTried[node]];
        if (order[next] == 0) {
          path[depth++] = next; // The edge is looked at again when the search comes back.
        } else {
          low[node] = Math.min(low[node], low[next]);
          edgesTried[node]++;
        }
        continue;
      }
      depth--;
      if (low[node] == order[node]) {
        int end = opened;
        do {
          low[open[--opened]] = DONE;
        } while (open[opened] != node);
        int[] component = Arrays.copyOfRange(open, opened, end);
        Arrays.sort(component);
        components.add(component);
      }
    }
    return components;
  }

  static boolean contains(int[] component, int node) {
    return Arrays.binarySearch(component, node) >= 0;
  }
}
