package io.quorate.checker.internal.search;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The memo: the nodes seen so far, by level, so that whole levels can be forgotten.
 *
 * <p>An unknown call never has to be placed. So of two equal nodes, the one that used a subset of
 * the other's unknown calls can do all that the other can, and only it is kept.
 */
final class Visited<S> {
  private static final class Level<S> {
    final Map<Node<S>, Node<S>> nodes = new HashMap<>();
    long bytes;
  }

  private final List<@Nullable Level<S>> levels = new ArrayList<>();
  private final int base;
  private int floor;
  private long bytes;
  private long comparisons;

  /** Makes a memo for nodes of this level and above. */
  Visited(int base) {
    this.base = base;
    this.floor = base;
  }

  /** Remembers a node, and returns whether it can do anything that those seen before cannot. */
  boolean add(Node<S> node) {
    if (node.level == ceiling()) {
      levels.add(new Level<>());
    }
    Level<S> level = levels.get(node.level - base);
    if (level == null) {
      throw new IllegalStateException("level " + node.level + " was forgotten");
    }
    Node<S> first = level.nodes.putIfAbsent(node, node);
    if (first != null && !joins(first, node)) {
      return false;
    }
    long size = node.footprint();
    level.bytes += size;
    bytes += size;
    return true;
  }

  private boolean joins(Node<S> first, Node<S> node) {
    for (Node<S> seen = first; seen != null; seen = seen.sibling) {
      comparisons++;
      if (Unknowns.isSubset(seen.used, node.used)) {
        return false;
      }
      seen.superseded |= Unknowns.isSubset(node.used, seen.used);
    }
    node.sibling = first.sibling;
    first.sibling = node;
    return true;
  }

  /** Forgets the levels under this one. No node may be added to them again. */
  void forgetBelow(int level) {
    for (; floor < Math.min(level, ceiling()); floor++) {
      Level<S> forgotten = levels.set(floor - base, null);
      bytes -= forgotten == null ? 0 : forgotten.bytes;
    }
  }

  /** Returns the lowest level that is still remembered. */
  int floor() {
    return floor;
  }

  /** Returns one more than the highest level reached. */
  int ceiling() {
    return base + levels.size();
  }

  long bytes() {
    return bytes;
  }

  long comparisons() {
    return comparisons;
  }
}
