package io.quorate.checker.internal.search;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/**
 * The breadth-first search, which tries every order and so can prove a violation. It holds two
 * levels at a time, however long the history is.
 */
final class BreadthFirstSearch<S> {
  private final NodeExpander<S, ?, ?> expander;
  private final long maxBytes;
  private final VisitedNodes<S> visited;
  private Queue<SearchNode<S>> current = new ArrayDeque<>();
  private Queue<SearchNode<S>> next = new ArrayDeque<>();

  private List<SearchNode<S>> checkpoint;

  BreadthFirstSearch(NodeExpander<S, ?, ?> expander, List<SearchNode<S>> roots, long maxBytes) {
    this.expander = expander;
    this.maxBytes = maxBytes;
    this.visited = new VisitedNodes<>(roots.get(0).level);
    this.checkpoint = roots;
    roots.forEach(root -> offer(root.unvisitedCopy()));
  }

  /**
   * Searches for about this many steps, or until an order is complete. Returns false if there is
   * nothing left to try.
   */
  boolean advance(long steps) {
    long until = work() + steps;
    while (work() < until && !expander.isComplete() && !isFull()) {
      if (current.isEmpty()) {
        if (next.isEmpty()) {
          return false;
        }
        Queue<SearchNode<S>> empty = current;
        current = next;
        next = empty;
        visited.forgetBelow(visited.lowestLevel() + 1);
        checkpoint = expander.lookedAhead() ? checkpoint : List.copyOf(current);
      }
      SearchNode<S> node = current.remove();
      if (!node.superseded && expander.placeKnown(node, this::offer)) {
        expander.placeUnknown(node, this::offer);
      }
    }
    return true;
  }

  /**
   * Returns all the nodes of one level, so that a later attempt can start there. It stops advancing
   * once the search has looked ahead, because an attempt that requires fewer calls needs the nodes
   * that were then dropped.
   */
  List<SearchNode<S>> checkpoint() {
    return checkpoint;
  }

  boolean isFull() {
    return visited.bytes() > maxBytes;
  }

  private long work() {
    return expander.steps() + visited.comparisons() / 8;
  }

  private void offer(SearchNode<S> node) {
    if (visited.add(node)) {
      (node.level == visited.lowestLevel() ? current : next).add(node);
    }
  }
}
