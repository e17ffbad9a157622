package io.quorate.checker.internal.listappend;

import java.util.ArrayList;
import java.util.List;

/** All that one transaction did with one key. */
final class KeyAccess {
  /**
   * A read of the key.
   *
   * @param ownAppends how many elements the transaction had appended to the key by then
   */
  record Observation(KeyAccess reader, List<?> elements, int ownAppends) {
    /** Returns the list as other transactions left it. The read must end in its own appends. */
    List<?> snapshot() {
      return elements.subList(0, elements.size() - ownAppends);
    }
  }

  final RecordedTransaction transaction;
  final List<Object> appends = new ArrayList<>();

  /** This is empty unless the transaction is known to have committed. */
  final List<Observation> reads = new ArrayList<>();

  KeyAccess(RecordedTransaction transaction) {
    this.transaction = transaction;
  }

  Object firstAppend() {
    return appends.get(0);
  }

  Object lastAppend() {
    return appends.get(appends.size() - 1);
  }

  /** The first read stands for all, since {@link ReadCheck} makes sure that they agree. */
  Observation firstRead() {
    return reads.get(0);
  }
}
