package io.quorate.checker.internal.search;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * The depth-first search, which finds an order quickly if there is one.
 *
 * <p>Plain backtracking would try every combination of unknown calls at each dead end, before it
 * undid the one wrong choice that led there. So work waits in tiers, by how far-fetched it is. Tier
 * 0 has a head start after every advance; then all tiers get equal effort.
 *
 * <p>It forgets the levels far behind it, and after that it can no longer prove a violation.
 */
final class DepthFirstSearch<S> {
  private static final int LEVELS_KEPT = 4_096;
  private static final long HEAD_START = 20_000;
  private static final long STALLED_AFTER = 400_000;

  /** How many calls an order may place ahead of their turn before that counts as far-fetched. */
  private static final int USUAL_LEAD = 16;

  private record Task<S>(SearchNode<S> node, boolean placesUnknown, long serial)
      implements Comparable<Task<S>> {
    @Override
    public int compareTo(Task<S> other) {
      return node.level != other.node.level
          ? Integer.compare(other.node.level, node.level)
          : Long.compare(other.serial, serial);
    }
  }

  private static final class Tier<S> {
    final PriorityQueue<Task<S>> tasks = new PriorityQueue<>();
    long effort;
  }

  private final NodeExpander<S, ?, ?> expander;
  private final long maxBytes;
  private final VisitedNodes<S> visited;
  private final List<Tier<S>> tiers = new ArrayList<>();
  private long serial;
  private int furthest = -1;
  private long effortSinceAdvance;
  private boolean droppedWork;

  DepthFirstSearch(NodeExpander<S, ?, ?> expander, List<SearchNode<S>> roots, long maxBytes) {
    this.expander = expander;
    this.maxBytes = maxBytes;
    this.visited = new VisitedNodes<>(roots.get(0).level);
    roots.forEach(root -> offer(root.unvisitedCopy()));
  }

  /**
   * Works for about so many steps, or until an order is complete. Returns false if none is left.
   */
  boolean advance(long steps) {
    for (long spent = 0; spent < steps && !expander.isComplete(); ) {
      Tier<S> tier = tierWithLeastEffort();
      if (tier == null) {
        return false;
      }
      long before = work();
      perform(tier.tasks.remove());
      long effort = 1 + work() - before;
      tier.effort += effort;
      effortSinceAdvance += effort;
      spent += effort;
      trim();
    }
    return true;
  }

  boolean isStalled() {
    return effortSinceAdvance > STALLED_AFTER;
  }

  /** Returns whether some orders were dropped untried. */
  boolean droppedWork() {
    return droppedWork;
  }

  private long work() {
    return expander.steps() + visited.comparisons() / 8;
  }

  private @Nullable Tier<S> tierWithLeastEffort() {
    Tier<S> least = null;
    for (Tier<S> tier : tiers) {
      if (!tier.tasks.isEmpty() && (least == null || tier.effort < least.effort)) {
        least = tier;
      }
    }
    return least;
  }

  private void perform(Task<S> task) {
    SearchNode<S> node = task.node();
    if (node.superseded) {
      return;
    }
    if (task.placesUnknown()) {
      expander.placeUnknown(node, this::offer);
    } else if (expander.placeKnown(node, this::offer)) {
      enqueue(node, true);
    }
  }

  private void offer(SearchNode<S> node) {
    if (!visited.add(node)) {
      return;
    }
    enqueue(node, false);
    int reached = expander.firstUnplaced(node);
    if (reached > furthest) {
      furthest = reached;
      effortSinceAdvance = 0;
      tiers.forEach(tier -> tier.effort = 0);
      tiers.get(0).effort = -HEAD_START;
    }
  }

  private void enqueue(SearchNode<S> node, boolean placesUnknown) {
    int lead = (node.level - expander.firstUnplaced(node)) / USUAL_LEAD;
    int recentUnknowns = node.recentUnknowns + (placesUnknown ? 1 : 0);
    int tier =
        recentUnknowns + expander.penalty(node) + Integer.SIZE - Integer.numberOfLeadingZeros(lead);
    while (tiers.size() <= tier) {
      tiers.add(new Tier<>());
    }
    tiers.get(tier).tasks.add(new Task<>(node, placesUnknown, serial++));
  }

  private void trim() {
    if (visited.bytes() <= maxBytes && furthest - visited.lowestLevel() <= 2 * LEVELS_KEPT) {
      return;
    }
    visited.forgetBelow(furthest - LEVELS_KEPT);
    while (visited.bytes() > maxBytes / 2 && visited.lowestLevel() < visited.levelLimit()) {
      visited.forgetBelow(visited.lowestLevel() + 1);
    }
    for (Tier<S> tier : tiers) {
      droppedWork |= tier.tasks.removeIf(task -> task.node().level < visited.lowestLevel());
    }
  }
}
