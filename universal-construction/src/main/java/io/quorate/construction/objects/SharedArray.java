package io.quorate.construction.objects;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.consensus.MultipleAssignment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Multiple assignment on a list of fixed length. Each operation is one call on the shared object,
 * and has that object's progress guarantee. An assignment copies the list, and changes nothing if
 * any of its indices is out of bounds.
 *
 * @param <T> the type of the values
 */
public final class SharedArray<T> implements MultipleAssignment<T> {
  private final SharedObject<List<T>> cells;

  /** Views a shared list as an array. */
  public SharedArray(SharedObject<List<T>> cells) {
    this.cells = requireNonNull(cells, "cells");
  }

  @Override
  public void assign(Map<Integer, T> values) {
    Map<Integer, T> fixed = Map.copyOf(values);
    cells.invoke(
        list -> {
          List<T> next = new ArrayList<>(list);
          fixed.forEach(next::set);
          return Transition.to(List.copyOf(next), fixed);
        });
  }

  @Override
  public T read(int index) {
    return cells.read().get(index);
  }
}
