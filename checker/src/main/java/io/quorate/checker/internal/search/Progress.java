package io.quorate.checker.internal.search;

import org.jspecify.annotations.Nullable;

/** How far any order has got, over all the searches of one schedule. */
final class Progress {
  private int furthest;
  private Node.@Nullable Trail trail;

  void reach(int firstUnplaced, Node.Trail by) {
    if (firstUnplaced > furthest) {
      furthest = firstUnplaced;
      trail = by;
    }
  }

  /** Returns the lowest known call that no order so far holds together with all those under it. */
  int furthest() {
    return furthest;
  }

  Node.@Nullable Trail trail() {
    return trail;
  }
}
