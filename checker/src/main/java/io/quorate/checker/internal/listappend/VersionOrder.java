package io.quorate.checker.internal.listappend;

import static io.quorate.checker.internal.DisplayText.value;
import static java.util.Objects.requireNonNull;

import io.quorate.checker.Outcome;
import io.quorate.checker.internal.listappend.KeyAccess.Observation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The order in which one key's elements were appended. Every read is a prefix of the longest one,
 * so that read gives the order. The <em>unread</em> appends follow it, in an order that nobody saw.
 */
final class VersionOrder {
  private static final int UNREAD = Integer.MAX_VALUE;

  private final KeyHistory key;
  private final @Nullable Observation longestRead;
  private final List<KeyAccess> writers = new ArrayList<>();
  private final Map<Object, Integer> positions = new HashMap<>();

  /** The key must have passed the {@link ReadCheck}. */
  VersionOrder(KeyHistory key) {
    this.key = key;
    longestRead =
        key.reads().stream()
            .max(Comparator.comparingInt(read -> read.elements().size()))
            .orElse(null);
    if (longestRead != null) {
      for (Object element : longestRead.elements()) {
        positions.put(element, writers.size());
        writers.add(key.originOf(element).writer());
      }
    }
  }

  /** Returns who appended each element of the longest read. */
  List<KeyAccess> writers() {
    return writers;
  }

  /** Returns those who have an unread append, and did not fail. */
  List<KeyAccess> unreadWriters() {
    return key.accesses().stream()
        .filter(access -> access.transaction.call().outcome() != Outcome.FAILED)
        .filter(access -> !access.appends.isEmpty() && position(access.lastAppend()) == UNREAD)
        .toList();
  }

  List<KeyAccess> readers() {
    return key.accesses().stream().filter(access -> !access.reads.isEmpty()).toList();
  }

  /** Returns whether this key proves a dependency, whose ends read and append as its kind needs. */
  boolean proves(Dependency dependency) {
    KeyAccess from = key.accessBy(dependency.from());
    KeyAccess to = key.accessBy(dependency.to());
    return switch (dependency.kind()) {
      case WRITE_WRITE -> position(from.firstAppend()) < position(to.lastAppend());
      case WRITE_READ -> position(from.lastAppend()) < to.firstRead().snapshot().size();
      case READ_WRITE -> from.firstRead().snapshot().size() <= position(to.firstAppend());
      case REAL_TIME -> false;
    };
  }

  /** Says in words why a dependency that this key {@linkplain #proves proves} holds. */
  String explain(Dependency dependency, String fromName, String toName) {
    KeyAccess from = key.accessBy(dependency.from());
    KeyAccess to = key.accessBy(dependency.to());
    return switch (dependency.kind()) {
      case WRITE_WRITE ->
          "line %s %s, which has %s's %s %s %s's %s"
              .formatted(
                  requireNonNull(longestRead).reader().transaction.call().line(),
                  key.describe(longestRead),
                  fromName,
                  value(from.firstAppend()),
                  position(to.lastAppend()) == UNREAD ? "but not yet" : "before",
                  toName,
                  value(to.lastAppend()));
      case WRITE_READ ->
          "%s %s, and so saw %s's append of %s"
              .formatted(toName, key.describe(to.firstRead()), fromName, value(from.lastAppend()));
      case READ_WRITE ->
          "%s %s, and so missed %s's append of %s"
              .formatted(fromName, key.describe(from.firstRead()), toName, value(to.firstAppend()));
      case REAL_TIME -> throw new IllegalArgumentException("real time belongs to no key");
    };
  }

  private int position(Object element) {
    return positions.getOrDefault(element, UNREAD);
  }
}
