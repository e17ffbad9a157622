package io.quorate.server.internal.watch;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.ObjectTypes;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongPredicate;

/** All subscriptions of a node, arranged so that a write finds its own without meeting others. */
public final class SubscriberIndex {
  private final Map<String, Set<HintSubscriber>> byPrefix = new HashMap<>();

  /** How many prefixes there are of each length. */
  private final NavigableMap<Integer, Integer> prefixLengths = new TreeMap<>();

  void add(HintSubscriber subscriber) {
    byPrefix.computeIfAbsent(subscriber.prefix(), text -> new LinkedHashSet<>(2)).add(subscriber);
    if (!subscriber.isExact()) {
      prefixLengths.merge(subscriber.prefix().length(), 1, Integer::sum);
    }
  }

  void remove(HintSubscriber subscriber) {
    byPrefix.computeIfPresent(
        subscriber.prefix(),
        (text, subscribers) ->
            subscribers.remove(subscriber) && subscribers.isEmpty() ? null : subscribers);
    if (!subscriber.isExact()) {
      prefixLengths.computeIfPresent(
          subscriber.prefix().length(), (length, n) -> n == 1 ? null : n - 1);
    }
  }

  public void onStored(String name, Cell proposal) {
    if (byPrefix.isEmpty()) {
      return;
    }
    Set<HintSubscriber> named = byPrefix.getOrDefault(name, Set.of());
    LongPredicate notified =
        named.stream().anyMatch(subscriber -> subscriber.watcherId() != 0)
            ? watchersToNotify(proposal)
            : watcherId -> true;
    for (HintSubscriber subscriber : named) {
      if (subscriber.watcherId() == 0 || notified.test(subscriber.watcherId())) {
        subscriber.onStored(name, proposal);
      }
    }
    for (int length : prefixLengths.headMap(name.length()).keySet()) {
      for (HintSubscriber subscriber : byPrefix.getOrDefault(name.substring(0, length), Set.of())) {
        if (!subscriber.isExact()) {
          subscriber.onStored(name, proposal);
        }
      }
    }
  }

  /** Passes a proposal on to the heir that it names, and returns whether that listens here. */
  public boolean forwardHandoff(String name, Cell proposal) {
    Set<HintSubscriber> named = byPrefix.get(name);
    if (named == null || proposal.value().length > HintSubscriber.MAX_CELL_BYTES) {
      return false;
    }
    long heir = ProposalCodec.heirOf(proposal);
    List<HintSubscriber> heirs =
        heir == 0
            ? List.of()
            : named.stream().filter(subscriber -> subscriber.watcherId() == heir).toList();
    heirs.forEach(subscriber -> subscriber.onHandoff(proposal));
    return !heirs.isEmpty();
  }

  /** What we cannot read rings every bell. */
  private static LongPredicate watchersToNotify(Cell proposal) {
    ObjectState state = ProposalCodec.stateOf(proposal);
    return state == null ? watcherId -> true : ObjectTypes.of(state).watchersToNotify(state);
  }
}
