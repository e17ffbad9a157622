package io.quorate.checker.internal.search;

import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The start of an order. Nodes are equal if they placed the same known calls and agree in state.
 */
final class Node<S> {
  final int[] position;
  final S state;

  /** The unknown calls placed. */
  final long[] used;

  /** How many known calls are placed. */
  final int level;

  /** How many unknown calls were placed since the last known one. */
  final int guesses;

  final @Nullable Trail trail;
  private final int hash;

  /** The next equal node in {@link Visited}. */
  @Nullable Node<S> sibling;

  /** Whether an equal node has turned up that used only some of this one's unknown calls. */
  boolean superseded;

  Node(int[] position, S state, long[] used, int level, int guesses, @Nullable Trail trail) {
    this.position = position;
    this.state = state;
    this.used = used;
    this.level = level;
    this.guesses = guesses;
    this.trail = trail;
    int mixed = state.hashCode();
    for (int call : position) {
      mixed = mixed * 0x9E3779B1 + call; // Arrays.hashCode collides on small neighbouring numbers.
    }
    this.hash = mixed;
  }

  /** Returns a twin that no search has seen. */
  Node<S> fresh() {
    return new Node<>(position, state, used, level, guesses, trail);
  }

  /** Estimates the bytes that this node keeps alive, with its entries in a table and a queue. */
  long footprint() {
    long own = 240 + 4L * position.length + 8L * used.length;
    if (state instanceof Collection<?> items) {
      return own + 16L * items.size();
    }
    if (state instanceof Map<?, ?> map) {
      return own + 48L * map.size();
    }
    return state instanceof CharSequence text ? own + 2L * text.length() : own;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Node<?> node
        && Arrays.equals(position, node.position)
        && state.equals(node.state);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  /** The calls placed, last first: a known one as its number, an unknown one as the complement. */
  static final class Trail {
    final int call;
    final @Nullable Trail before;

    Trail(int call, @Nullable Trail before) {
      this.call = call;
      this.before = before;
    }
  }
}
