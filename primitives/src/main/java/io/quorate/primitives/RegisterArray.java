package io.quorate.primitives;

/**
 * An array of registers with no last index. Each is atomic on its own; the array as a whole is not.
 *
 * @param <T> the type of the values
 */
@FunctionalInterface
public interface RegisterArray<T> {
  /** Returns the register at an index, counted from 0. This takes no step. */
  Register<T> at(int index);
}
