package io.quorate.checker.internal.search;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The nodes that a search has seen, so that it expands none twice. They are kept by level, so that
 * whole levels can be forgotten.
 *
 * <p>An unknown call never has to be placed. So of two equal nodes, the one that used a subset of
 * the other's unknown calls can do all that the other can, and only it is kept.
 */
final class VisitedNodes<S> {
  private static final class Level<S> {
    final Map<SearchNode<S>, SearchNode<S>> nodes = new HashMap<>();
    long bytes;
  }

  private final List<@Nullable Level<S>> levels = new ArrayList<>();
  private final int base;
  private int lowestLevel;
  private long bytes;
  private long comparisons;

  /** Makes an empty set for nodes of this level and above. */
  VisitedNodes(int base) {
    this.base = base;
    this.lowestLevel = base;
  }

  /** Remembers a node, and returns whether it can do anything that those seen before cannot. */
  boolean add(SearchNode<S> node) {
    if (node.level == levelLimit()) {
      levels.add(new Level<>());
    }
    Level<S> level = levels.get(node.level - base);
    if (level == null) {
      throw new IllegalStateException("level " + node.level + " was forgotten");
    }
    SearchNode<S> first = level.nodes.putIfAbsent(node, node);
    if (first != null && !addToSiblings(first, node)) {
      return false;
    }
    long size = node.estimatedBytes();
    level.bytes += size;
    bytes += size;
    return true;
  }

  /** Chains the node to its equals, unless one of them used a subset of its unknown calls. */
  private boolean addToSiblings(SearchNode<S> first, SearchNode<S> node) {
    for (SearchNode<S> seen = first; seen != null; seen = seen.sibling) {
      comparisons++;
      if (UnknownCalls.isSubset(seen.usedUnknowns, node.usedUnknowns)) {
        return false;
      }
      seen.superseded |= UnknownCalls.isSubset(node.usedUnknowns, seen.usedUnknowns);
    }
    node.sibling = first.sibling;
    first.sibling = node;
    return true;
  }

  /** Forgets the levels under this one. No node may be added to them again. */
  void forgetBelow(int level) {
    for (; lowestLevel < Math.min(level, levelLimit()); lowestLevel++) {
      Level<S> forgotten = levels.set(lowestLevel - base, null);
      bytes -= forgotten == null ? 0 : forgotten.bytes;
    }
  }

  /** Returns the lowest level that is still remembered. */
  int lowestLevel() {
    return lowestLevel;
  }

  /** Returns one more than the highest level reached. */
  int levelLimit() {
    return base + levels.size();
  }

  long bytes() {
    return bytes;
  }

  long comparisons() {
    return comparisons;
  }
}
