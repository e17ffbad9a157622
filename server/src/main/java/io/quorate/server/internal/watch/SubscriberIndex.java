package io.quorate.server.internal.watch;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.ObjectTypes;
import io.quorate.server.internal.replica.CellKey;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongPredicate;

/**
 * All subscriptions of a node, indexed by name and prefix, so that a write finds those that match
 * it without looking at the others.
 */
public final class SubscriberIndex {
  /** Enough for a lock with the most waiters that it can have. */
  private static final int MAX_PUSHED_BYTES = 48 << 10;

  private final Map<String, Set<HintSubscriber>> byPrefix = new HashMap<>();

  /**
   * How many prefixes there are of each length. A write looks up only those lengths of its name.
   */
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

  /** Queues a hint for each subscriber that has to hear of this cell. Only proposals give hints. */
  public void onStored(CellKey key, Cell proposal) {
    if (key.kind() != CellKind.PROPOSAL || byPrefix.isEmpty()) {
      return;
    }
    String name = key.name();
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

  /**
   * Passes a state that this node's helper has committed to the waiters whom it concerns. A hint
   * would cost them a read before they could take their turn.
   */
  public void onCommitted(String name, ObjectState state) {
    Set<HintSubscriber> named = byPrefix.get(name);
    if (named == null || state.bytes().length > MAX_PUSHED_BYTES) {
      return;
    }
    LongPredicate notified = ObjectTypes.of(state).watchersToNotify(state);
    for (HintSubscriber subscriber : named) {
      if (subscriber.watcherId() != 0 && notified.test(subscriber.watcherId())) {
        subscriber.onCommitted(state);
      }
    }
  }

  /** Asks the object's type. If the proposal is unreadable, every watcher is notified. */
  private static LongPredicate watchersToNotify(Cell proposal) {
    ObjectState state = ProposalCodec.stateOf(proposal);
    return state == null ? watcherId -> true : ObjectTypes.of(state).watchersToNotify(state);
  }
}
