package io.quorate.checker.internal.search;

import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The beginning of an order, as a node of the search. Two nodes are equal if they have placed the
 * same known calls and have the same state, whichever unknown calls they used.
 */
final class SearchNode<S> {
  /** The known calls placed, in the encoding of {@link CallPrecedence}. */
  final int[] position;

  final S state;

  /** The unknown calls placed, as a bit set of {@link UnknownCalls}. */
  final long[] usedUnknowns;

  /** How many known calls are placed. */
  final int level;

  /** How many unknown calls were placed since the last known one. */
  final int recentUnknowns;

  final @Nullable Path path;
  private final int hash;

  /** The next equal node in {@link VisitedNodes}. */
  @Nullable SearchNode<S> sibling;

  /** Whether an equal node has turned up that used only some of this one's unknown calls. */
  boolean superseded;

  SearchNode(
      int[] position,
      S state,
      long[] usedUnknowns,
      int level,
      int recentUnknowns,
      @Nullable Path path) {
    this.position = position;
    this.state = state;
    this.usedUnknowns = usedUnknowns;
    this.level = level;
    this.recentUnknowns = recentUnknowns;
    this.path = path;
    int mixed = state.hashCode();
    for (int call : position) {
      mixed = mixed * 0x9E3779B1 + call; // Arrays.hashCode collides on small neighbouring numbers.
    }
    this.hash = mixed;
  }

  /**
   * Returns a copy without the fields that {@link VisitedNodes} sets, for use in another search.
   */
  SearchNode<S> unvisitedCopy() {
    return new SearchNode<>(position, state, usedUnknowns, level, recentUnknowns, path);
  }

  /** Estimates the bytes that this node keeps alive, with its entries in a table and a queue. */
  long estimatedBytes() {
    long own = 240 + 4L * position.length + 8L * usedUnknowns.length;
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
    return other instanceof SearchNode<?> node
        && Arrays.equals(position, node.position)
        && state.equals(node.state);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  /**
   * A linked list of the calls placed, the last one first. A known call appears as its number, and
   * an unknown call as the bitwise complement of its number.
   */
  record Path(int call, @Nullable Path before) {}
}
