package io.quorate.checker.internal.listappend;

import static io.quorate.checker.internal.listappend.DependencyKind.READ_WRITE;
import static io.quorate.checker.internal.listappend.DependencyKind.REAL_TIME;
import static io.quorate.checker.internal.listappend.DependencyKind.WRITE_READ;
import static io.quorate.checker.internal.listappend.DependencyKind.WRITE_WRITE;

import io.quorate.checker.internal.listappend.DependencyGraph.Edge;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds a short cycle of the most serious type that a graph has. */
final class CycleSearch {
  /**
   * Searching from every transaction takes quadratic time, so no new start is tried after this many
   * edges. That can miss a shorter cycle or a G-single, but never changes the verdict: only edges
   * within a component count, and for the other types the first start that has one finds a cycle.
   */
  private static final long MAX_EDGES_FOLLOWED = 5_000_000;

  /** The kinds that a cycle's first edge may have, and those that its other edges may have. */
  private record Shape(Set<DependencyKind> first, Set<DependencyKind> rest) {}

  /** A path from the start, with the number of dependencies that it has completed. */
  private record Path(int node, int length, @Nullable Edge last, @Nullable Path before) {}

  private final DependencyGraph graph;
  private final Shape shape;
  private final StrongComponents byFirstKinds;
  private final StrongComponents byRestKinds;

  /** For each node, the last start that reached it. This saves clearing a set for each start. */
  private final int[] reachedFrom;

  private long edgesFollowed;

  private CycleSearch(
      DependencyGraph graph,
      Shape shape,
      Function<Set<DependencyKind>, StrongComponents> components) {
    this.graph = graph;
    this.shape = shape;
    byFirstKinds = components.apply(shape.first());
    byRestKinds = components.apply(shape.rest());
    reachedFrom = new int[graph.size()];
    Arrays.fill(reachedFrom, -1);
  }

  static Optional<DependencyCycle> find(DependencyGraph graph) {
    Map<Set<DependencyKind>, StrongComponents> known = new HashMap<>();
    Function<Set<DependencyKind>, StrongComponents> components =
        kinds -> known.computeIfAbsent(kinds, absent -> new StrongComponents(graph, kinds));
    if (!components.apply(EnumSet.allOf(DependencyKind.class)).hasCycle()) {
      return Optional.empty();
    }
    List<Shape> shapes = new ArrayList<>(shapesWith(EnumSet.of(WRITE_WRITE)));
    shapes.addAll(shapesWith(EnumSet.of(WRITE_WRITE, REAL_TIME)));
    for (Shape shape : shapes) {
      Path cycle = new CycleSearch(graph, shape, components).shortestCycle();
      if (cycle != null) {
        return Optional.of(new DependencyCycle(dependencies(graph, cycle)));
      }
    }
    throw new IllegalStateException("the last shape allows every cycle, but none was found");
  }

  /** Returns the shapes of G0, G1c, G-single and G2-item, each of which includes those before. */
  private static List<Shape> shapesWith(Set<DependencyKind> writes) {
    Set<DependencyKind> flow = EnumSet.copyOf(writes);
    flow.add(WRITE_READ);
    Set<DependencyKind> all = EnumSet.copyOf(flow);
    all.add(READ_WRITE);
    return List.of(
        new Shape(writes, writes),
        new Shape(flow, flow),
        new Shape(all, flow),
        new Shape(all, all));
  }

  private @Nullable Path shortestCycle() {
    Path best = null;
    for (int start = 0; start < graph.size() && graph.isTransaction(start); start++) {
      Path cycle = cycleThrough(start, best == null ? Integer.MAX_VALUE : best.length());
      best = cycle == null ? best : cycle;
      if (edgesFollowed > MAX_EDGES_FOLLOWED || (best != null && best.length() == 2)) {
        break;
      }
    }
    return best;
  }

  /** Searches breadth first for a cycle that is shorter than the limit. */
  private @Nullable Path cycleThrough(int start, int limit) {
    Deque<Path> queue = new ArrayDeque<>(List.of(new Path(start, 0, null, null)));
    while (!queue.isEmpty() && queue.element().length() + 1 < limit) {
      Path path = queue.remove();
      for (Edge edge : graph.edgesFrom(path.node())) {
        int next = edge.to();
        if (!edge.isAmong(path.node() == start ? shape.first() : shape.rest())
            || !byFirstKinds.areTogether(next, start)
            || !byRestKinds.mayReach(next, start)) {
          continue;
        }
        edgesFollowed++;
        if (next == start) {
          return new Path(next, path.length() + 1, edge, path);
        }
        if (reachedFrom[next] != start) {
          reachedFrom[next] = start;
          if (graph.isTransaction(next)) {
            queue.addLast(new Path(next, path.length() + 1, edge, path));
          } else {
            queue.addFirst(new Path(next, path.length(), edge, path));
          }
        }
      }
    }
    return null;
  }

  /** Returns a path's dependencies, without the junctions that they pass through. */
  private static List<Dependency> dependencies(DependencyGraph graph, Path end) {
    Deque<Dependency> dependencies = new ArrayDeque<>();
    int to = end.node();
    for (Path path = end; path != null; path = path.before()) {
      Edge edge = path.last();
      if (edge != null && edge.kind() != null) {
        dependencies.addFirst(
            new Dependency(
                graph.transaction(edge.from()), graph.transaction(to), edge.kind(), edge.order()));
        to = edge.from();
      }
    }
    return List.copyOf(dependencies);
  }
}
