package io.quorate.checker.internal.listappend;

import static java.util.Objects.requireNonNull;

import io.quorate.checker.InvalidCallException;
import io.quorate.checker.Outcome;
import io.quorate.checker.internal.DisplayText;
import io.quorate.checker.internal.listappend.KeyAccess.Observation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The appends and reads of one key, indexed by transaction and by element. */
final class KeyHistory {
  /**
   * Where an element came from.
   *
   * @param previous what the same transaction appended to the key just before, if anything
   */
  record Origin(KeyAccess writer, @Nullable Object previous) {}

  private final Object key;
  private final Map<Integer, KeyAccess> accesses = new LinkedHashMap<>();
  private final Map<Object, Origin> origins = new HashMap<>();
  private final List<Observation> reads = new ArrayList<>();

  KeyHistory(Object key) {
    this.key = key;
  }

  /** Adds a step. Those of one transaction must be added in their order. */
  void add(RecordedTransaction transaction, MicroOp step) {
    KeyAccess access =
        accesses.computeIfAbsent(transaction.index(), index -> new KeyAccess(transaction));
    if (step instanceof MicroOp.Append append) {
      addAppend(access, append.element());
    } else if (step instanceof MicroOp.Read read && transaction.call().outcome() == Outcome.OK) {
      Observation observation = new Observation(access, read.elements(), access.appends.size());
      access.reads.add(observation);
      reads.add(observation);
    }
  }

  private void addAppend(KeyAccess access, Object element) {
    Object previous = access.appends.isEmpty() ? null : access.lastAppend();
    Origin other = origins.putIfAbsent(element, new Origin(access, previous));
    if (other != null) {
      throw new InvalidCallException(
          access.transaction.call().line(),
          "elements must be unique for a key, but line %s already appends %s to %s"
              .formatted(
                  other.writer().transaction.call().line(), DisplayText.value(element), this));
    }
    access.appends.add(element);
  }

  Collection<KeyAccess> accesses() {
    return accesses.values();
  }

  KeyAccess accessBy(RecordedTransaction transaction) {
    return requireNonNull(accesses.get(transaction.index()));
  }

  List<Observation> reads() {
    return reads;
  }

  boolean hasAppendOf(@Nullable Object element) {
    return origins.containsKey(element);
  }

  Origin originOf(Object element) {
    return requireNonNull(origins.get(element));
  }

  /** Says what a read returned, to follow the name of its transaction in a sentence. */
  String describe(Observation read) {
    return "read " + RecordedTransaction.display(read.elements()) + " from " + this;
  }

  @Override
  public String toString() {
    return "key " + DisplayText.value(key);
  }
}
