package io.quorate.primitives.explorer;

import io.quorate.primitives.Memory;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * One process's view of the explored memory.
 *
 * <p>Runs that get the same value out of {@link #poll} are merged, however they came by it. So a
 * poll that succeeds at once also serves to shrink a search.
 */
public interface ExploredProcess extends Memory {
  /** Returns the number of this process, from 0. */
  int id();

  /** Returns a number from 0 to {@code bound - 1}. The explorer tries each. This is a step. */
  int choose(int bound);

  /** Changes a cell in one step and returns its old value: an object stronger than a register. */
  <T> T getAndUpdate(String name, T initial, UnaryOperator<T> pureUpdate);

  /**
   * Runs the body, and lists it in {@link Run#calls}. The call lasts from its first step to its
   * last. Calls do not nest, and cannot be made inside a poll.
   */
  <T> T call(Object label, Supplier<T> body);
}
