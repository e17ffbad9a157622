package io.quorate.checker.internal.listappend;

import static io.quorate.checker.internal.DisplayText.value;
import static io.quorate.checker.internal.listappend.RecordedTransaction.display;

import io.quorate.checker.Outcome;
import io.quorate.checker.internal.listappend.KeyAccess.Observation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Looks for a read that no order of the transactions could explain. Each of the checks relies on
 * those before it, and {@link VersionOrder} relies on them all.
 */
final class ReadCheck {
  private final KeyHistory key;
  private final Observation read;

  private ReadCheck(KeyHistory key, Observation read) {
    this.key = key;
    this.read = read;
  }

  static Optional<Anomaly> firstAnomaly(KeyHistory key) {
    Observation longest = null;
    for (Observation read : key.reads()) {
      Optional<Anomaly> anomaly = new ReadCheck(key, read).run(longest == null ? read : longest);
      if (anomaly.isPresent()) {
        return anomaly;
      }
      if (longest == null || read.elements().size() > longest.elements().size()) {
        longest = read;
      }
    }
    return Optional.empty();
  }

  private Optional<Anomaly> run(Observation longestSoFar) {
    return impossibleElement()
        .or(this::disagreementWithOwnSteps)
        .or(this::reorderedAppends)
        .or(this::intermediateState)
        .or(() -> disagreementWith(longestSoFar));
  }

  private Optional<Anomaly> impossibleElement() {
    Set<Object> seen = new HashSet<>();
    for (Object element : read.elements()) {
      if (!key.hasAppendOf(element)) {
        return found(AnomalyType.GARBAGE_READ, "but nobody appended " + value(element));
      }
      if (!seen.add(element)) {
        return found(AnomalyType.DUPLICATE_ELEMENT, "which holds " + value(element) + " twice");
      }
      KeyAccess writer = key.originOf(element).writer();
      if (writer.transaction.call().outcome() == Outcome.FAILED) {
        return found(
            AnomalyType.G1A, "but T2, which appended " + value(element) + ", failed", writer);
      }
    }
    return Optional.empty();
  }

  private Optional<Anomaly> disagreementWithOwnSteps() {
    List<?> elements = read.elements();
    List<Object> own = read.reader().appends.subList(0, read.ownAppends());
    if (!elements.subList(Math.max(0, elements.size() - own.size()), elements.size()).equals(own)) {
      return found(AnomalyType.INTERNAL, "which does not end in its own appends, " + display(own));
    }
    for (Object element : read.snapshot()) {
      if (key.originOf(element).writer().equals(read.reader())) {
        return found(AnomalyType.INTERNAL, "before it appended " + value(element) + " itself");
      }
    }
    Observation first = read.reader().firstRead();
    if (!read.snapshot().equals(first.snapshot())) {
      return found(
          AnomalyType.INTERNAL,
          "but it had read %s before, and its own appends do not explain the change"
              .formatted(display(first.elements())));
    }
    return Optional.empty();
  }

  private Optional<Anomaly> reorderedAppends() {
    Set<Object> seen = new HashSet<>();
    for (Object element : read.snapshot()) {
      KeyHistory.Origin origin = key.originOf(element);
      if (origin.previous() != null && !seen.contains(origin.previous())) {
        return found(
            AnomalyType.INCOMPATIBLE_ORDER,
            "but T2 appended " + value(origin.previous()) + " before " + value(element),
            origin.writer());
      }
      seen.add(element);
    }
    return Optional.empty();
  }

  private Optional<Anomaly> intermediateState() {
    List<?> snapshot = read.snapshot();
    if (snapshot.isEmpty()) {
      return Optional.empty();
    }
    Object last = snapshot.get(snapshot.size() - 1);
    KeyAccess writer = key.originOf(last).writer();
    if (writer.lastAppend().equals(last)) {
      return Optional.empty();
    }
    return found(
        AnomalyType.G1B,
        "but after " + value(last) + ", T2 went on to append " + value(writer.lastAppend()),
        writer);
  }

  /** A list only grows, so of any two reads one must be a prefix of the other. */
  private Optional<Anomaly> disagreementWith(Observation other) {
    int shared = Math.min(read.elements().size(), other.elements().size());
    for (int i = 0; i < shared; i++) {
      Object own = read.elements().get(i);
      Object theirs = other.elements().get(i);
      if (!own.equals(theirs)) {
        return found(
            AnomalyType.INCOMPATIBLE_ORDER,
            "but T2 read %s, which has %s in the place of %s"
                .formatted(display(other.elements()), value(theirs), value(own)),
            other.reader());
      }
    }
    return Optional.empty();
  }

  private Optional<Anomaly> found(AnomalyType type, String objection, KeyAccess... others) {
    List<RecordedTransaction> involved = new ArrayList<>(List.of(read.reader().transaction));
    for (KeyAccess other : others) {
      involved.add(other.transaction);
    }
    String summary = "T1 " + key.describe(read) + ", " + objection;
    return Optional.of(new Anomaly(type, summary, involved, List.of()));
  }
}
