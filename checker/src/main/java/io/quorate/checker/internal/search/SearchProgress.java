package io.quorate.checker.internal.search;

import org.jspecify.annotations.Nullable;

/** How far any order has got, over all the searches of one schedule. */
final class SearchProgress {
  private int furthest;
  private SearchNode.@Nullable Path path;

  void reach(int firstUnplaced, SearchNode.Path reachedBy) {
    if (firstUnplaced > furthest) {
      furthest = firstUnplaced;
      path = reachedBy;
    }
  }

  /** Returns the lowest known call that no order so far holds together with all those under it. */
  int furthest() {
    return furthest;
  }

  SearchNode.@Nullable Path path() {
    return path;
  }
}
