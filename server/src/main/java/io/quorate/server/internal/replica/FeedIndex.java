package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Cell;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** All subscriptions of a node, arranged so that a write finds its own without meeting others. */
final class FeedIndex {
  private final Map<String, Set<Feed>> byText = new HashMap<>();

  /** How many prefixes there are of each length. */
  private final NavigableMap<Integer, Integer> lengths = new TreeMap<>();

  void add(Feed feed) {
    byText.computeIfAbsent(feed.prefix(), text -> new LinkedHashSet<>(2)).add(feed);
    if (!feed.isExact()) {
      lengths.merge(feed.prefix().length(), 1, Integer::sum);
    }
  }

  void remove(Feed feed) {
    byText.computeIfPresent(
        feed.prefix(), (text, feeds) -> feeds.remove(feed) && feeds.isEmpty() ? null : feeds);
    if (!feed.isExact()) {
      lengths.computeIfPresent(feed.prefix().length(), (length, n) -> n == 1 ? null : n - 1);
    }
  }

  void onStored(String name, Cell proposal) {
    if (byText.isEmpty()) {
      return;
    }
    byText.getOrDefault(name, Set.of()).forEach(feed -> feed.onStored(name, proposal));
    for (int length : lengths.headMap(name.length()).keySet()) {
      for (Feed feed : byText.getOrDefault(name.substring(0, length), Set.of())) {
        if (!feed.isExact()) {
          feed.onStored(name, proposal);
        }
      }
    }
  }
}
