package io.quorate.checker.internal.search;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/**
 * The breadth-first search, which tries every order and so can prove a violation. It holds two
 * levels at a time, however long the history is.
 */
final class Sweep<S> {
  private final Moves<S, ?, ?> moves;
  private final long maxBytes;
  private final Visited<S> visited;
  private Queue<Node<S>> current = new ArrayDeque<>();
  private Queue<Node<S>> next = new ArrayDeque<>();

  private List<Node<S>> checkpoint;

  Sweep(Moves<S, ?, ?> moves, List<Node<S>> roots, long maxBytes) {
    this.moves = moves;
    this.maxBytes = maxBytes;
    this.visited = new Visited<>(roots.get(0).level);
    this.checkpoint = roots;
    roots.forEach(root -> offer(root.fresh()));
  }

  /**
   * Works for about so many steps, or until an order is complete. Returns false if none is left.
   */
  boolean advance(long steps) {
    long until = work() + steps;
    while (work() < until && !moves.isComplete() && !isFull()) {
      if (current.isEmpty()) {
        if (next.isEmpty()) {
          return false;
        }
        Queue<Node<S>> empty = current;
        current = next;
        next = empty;
        visited.forgetBelow(visited.floor() + 1);
        checkpoint = moves.lookedAhead() ? checkpoint : List.copyOf(current);
      }
      Node<S> node = current.remove();
      if (!node.superseded && moves.placeKnown(node, this::offer)) {
        moves.placeUnknown(node, this::offer);
      }
    }
    return true;
  }

  /** Returns a whole level, from which a search for any goal not yet reached can start. */
  List<Node<S>> checkpoint() {
    return checkpoint;
  }

  boolean isFull() {
    return visited.bytes() > maxBytes;
  }

  private long work() {
    return moves.steps() + visited.comparisons() / 8;
  }

  private void offer(Node<S> node) {
    if (visited.add(node)) {
      (node.level == visited.floor() ? current : next).add(node);
    }
  }
}
