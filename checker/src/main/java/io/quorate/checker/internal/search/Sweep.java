package io.quorate.checker.internal.search;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * The breadth-first search, which tries every order and so can prove a violation. It holds two
 * levels at a time, however long the history is.
 */
final class Sweep<S> {
  private final Moves<S, ?, ?> moves;
  private final long maxBytes;
  private final Visited<S> visited = new Visited<>();
  private Queue<Node<S>> current = new ArrayDeque<>();
  private Queue<Node<S>> next = new ArrayDeque<>();

  Sweep(Moves<S, ?, ?> moves, long maxBytes) {
    this.moves = moves;
    this.maxBytes = maxBytes;
    offer(moves.root());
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
      }
      Node<S> node = current.remove();
      if (!node.superseded && moves.placeKnown(node, this::offer)) {
        moves.placeUnknown(node, this::offer);
      }
    }
    return true;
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
