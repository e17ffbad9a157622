package io.quorate.checker.internal.search;

import org.jspecify.annotations.Nullable;

/** Remembers the order that got furthest, over all the attempts of one {@link OrderSearch}. */
final class SearchProgress {
  private int furthest;
  private SearchNode.@Nullable Path path;

  void reach(int firstUnplaced, SearchNode.Path reachedBy) {
    if (firstUnplaced > furthest) {
      furthest = firstUnplaced;
      path = reachedBy;
    }
  }

  /** Returns the largest n such that some order holds all the known calls numbered below n. */
  int furthest() {
    return furthest;
  }

  SearchNode.@Nullable Path path() {
    return path;
  }
}
