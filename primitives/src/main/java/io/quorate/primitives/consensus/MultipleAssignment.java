package io.quorate.primitives.consensus;

import java.util.Map;

/**
 * A linearizable array in which several cells can be written at once.
 *
 * @param <T> the type of the values
 */
public interface MultipleAssignment<T> {
  /** Writes each value at its index, all at one instant. */
  void assign(Map<Integer, T> values);

  /** Returns the value at an index, counted from 0. */
  T read(int index);
}
