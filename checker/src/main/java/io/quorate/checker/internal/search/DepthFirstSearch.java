package io.quorate.checker.internal.search;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * The depth-first search, which finds an order quickly if there is one.
 *
 * <p>Plain backtracking would try every combination of unknown calls at each dead end, before it
 * undid the one wrong choice that led there. So tasks wait in tiers: the less likely a task is to
 * lead to a complete order, the higher its tier. Whenever the search gets further than before, tier
 * 0 has a head start. After that all tiers get equal effort.
 *
 * <p>To bound its memory, the search forgets the levels that lie far behind it. Once that has
 * dropped a task, it can still find an order, but cannot prove that there is none.
 */
final class DepthFirstSearch<S> {
  private static final int LEVELS_KEPT = 4_096;
  private static final long HEAD_START = 20_000;
  private static final long STALLED_AFTER = 400_000;

  /**
   * A node moves to a higher tier once it has placed this many calls that return after its first
   * unplaced one.
   */
  private static final int USUAL_LEAD = 16;

  /** Extends one node by a known or an unknown call. The deepest, then the newest, runs first. */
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
   * Searches for about this many steps, or until an order is complete. Returns false if there is
   * nothing left to try.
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

  /** Forgets the lowest levels, and their tasks, when they are far behind or memory is short. */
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
