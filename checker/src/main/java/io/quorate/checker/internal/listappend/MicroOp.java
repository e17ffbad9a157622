package io.quorate.checker.internal.listappend;

import java.util.List;

/** One step of a transaction. Keys and elements compare as the values of an {@code Op} do. */
public sealed interface MicroOp {
  /** Returns the key of the list that the step acts on. */
  Object key();

  /** Returns an append. No other step of the history may append this element to this key. */
  static MicroOp append(Object key, Object element) {
    return new Append(key, element);
  }

  /** Returns a read that has no answer yet. */
  static MicroOp read(Object key) {
    return new Read(key, List.of());
  }

  /** Returns a read that found these elements, among them its transaction's earlier appends. */
  static MicroOp read(Object key, List<?> elements) {
    return new Read(key, elements);
  }

  /** Adds an element to the end of a list. */
  record Append(Object key, Object element) implements MicroOp {}

  /** Reads a whole list. */
  record Read(Object key, List<?> elements) implements MicroOp {}
}
