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
final class Dive<S> {
  private static final int LEVELS_KEPT = 4_096;
  private static final long HEAD_START = 20_000;
  private static final long STALLED_AFTER = 400_000;

  /** How many calls an order may place ahead of their turn before that counts as far-fetched. */
  private static final int USUAL_LEAD = 16;

  private record Task<S>(Node<S> node, boolean guess, long serial) implements Comparable<Task<S>> {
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

  private final Moves<S, ?, ?> moves;
  private final long maxBytes;
  private final Visited<S> visited;
  private final List<Tier<S>> tiers = new ArrayList<>();
  private long serial;
  private int furthest = -1;
  private long effortSinceAdvance;
  private boolean forgotWork;

  Dive(Moves<S, ?, ?> moves, List<Node<S>> roots, long maxBytes) {
    this.moves = moves;
    this.maxBytes = maxBytes;
    this.visited = new Visited<>(roots.get(0).level);
    roots.forEach(root -> offer(root.fresh()));
  }

  /**
   * Works for about so many steps, or until an order is complete. Returns false if none is left.
   */
  boolean advance(long steps) {
    for (long spent = 0; spent < steps && !moves.isComplete(); ) {
      Tier<S> tier = leastServed();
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
  boolean forgotWork() {
    return forgotWork;
  }

  private long work() {
    return moves.steps() + visited.comparisons() / 8;
  }

  private @Nullable Tier<S> leastServed() {
    Tier<S> least = null;
    for (Tier<S> tier : tiers) {
      if (!tier.tasks.isEmpty() && (least == null || tier.effort < least.effort)) {
        least = tier;
      }
    }
    return least;
  }

  private void perform(Task<S> task) {
    Node<S> node = task.node();
    if (node.superseded) {
      return;
    }
    if (task.guess()) {
      moves.placeUnknown(node, this::offer);
    } else if (moves.placeKnown(node, this::offer)) {
      enqueue(node, true);
    }
  }

  private void offer(Node<S> node) {
    if (!visited.add(node)) {
      return;
    }
    enqueue(node, false);
    int reached = moves.firstUnplaced(node);
    if (reached > furthest) {
      furthest = reached;
      effortSinceAdvance = 0;
      tiers.forEach(tier -> tier.effort = 0);
      tiers.get(0).effort = -HEAD_START;
    }
  }

  private void enqueue(Node<S> node, boolean guess) {
    int lead = (node.level - moves.firstUnplaced(node)) / USUAL_LEAD;
    int guesses = node.guesses + (guess ? 1 : 0);
    int tier = guesses + moves.doubts(node) + Integer.SIZE - Integer.numberOfLeadingZeros(lead);
    while (tiers.size() <= tier) {
      tiers.add(new Tier<>());
    }
    tiers.get(tier).tasks.add(new Task<>(node, guess, serial++));
  }

  private void trim() {
    if (visited.bytes() <= maxBytes && furthest - visited.floor() <= 2 * LEVELS_KEPT) {
      return;
    }
    visited.forgetBelow(furthest - LEVELS_KEPT);
    while (visited.bytes() > maxBytes / 2 && visited.floor() < visited.ceiling()) {
      visited.forgetBelow(visited.floor() + 1);
    }
    for (Tier<S> tier : tiers) {
      forgotWork |= tier.tasks.removeIf(task -> task.node().level < visited.floor());
    }
  }
}
