package io.quorate.server.internal.replica;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.pipelined.Proposals;
import io.quorate.construction.internal.types.State;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongPredicate;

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
    Set<Feed> named = byText.getOrDefault(name, Set.of());
    LongPredicate rings =
        named.stream().anyMatch(feed -> feed.bell() != 0) ? bellsOf(proposal) : bell -> true;
    for (Feed feed : named) {
      if (feed.bell() == 0 || rings.test(feed.bell())) {
        feed.onStored(name, proposal);
      }
    }
    for (int length : lengths.headMap(name.length()).keySet()) {
      for (Feed feed : byText.getOrDefault(name.substring(0, length), Set.of())) {
        if (!feed.isExact()) {
          feed.onStored(name, proposal);
        }
      }
    }
  }

  /** Passes a proposal on to the heir that it names, and returns whether that listens here. */
  boolean handOn(String name, Cell proposal) {
    Set<Feed> named = byText.get(name);
    if (named == null || proposal.value().length > Feed.MAX_CELL_BYTES) {
      return false;
    }
    long heir = Proposals.heirOf(proposal);
    List<Feed> heirs =
        heir == 0 ? List.of() : named.stream().filter(feed -> feed.bell() == heir).toList();
    heirs.forEach(feed -> feed.onBequest(proposal));
    return !heirs.isEmpty();
  }

  /** What we cannot read rings every bell. */
  private static LongPredicate bellsOf(Cell proposal) {
    State state = Proposals.stateOf(proposal);
    Line line = state == null ? null : Line.of(state);
    return line == null ? bell -> true : line.bells()::contains;
  }
}
