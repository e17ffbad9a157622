package io.quorate.primitives.collections;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Treiber's linearizable stack.
 *
 * <p>Progress: lock-free, since a compare-and-set fails only when another has succeeded. Cost: one
 * read and one compare-and-set for each try.
 *
 * <p>Source: Lozes, <i>Programmes non-bloquants et logique de séparation</i>.
 *
 * @param <E> the type of the elements
 */
public final class TreiberStack<E> {
  // Each push makes a new cell. If cells were reused, a slow pop could find "the same" cell on top
  // with another one beneath it, and drop what lies between (the ABA problem).
  private final AtomicReference<@Nullable Cell<E>> top = new AtomicReference<>();

  /** Makes an empty stack. */
  public TreiberStack() {}

  /** Puts an element, which must not be null, on top. */
  public void push(E element) {
    requireNonNull(element, "element");
    while (true) {
      Cell<E> below = top.get();
      if (top.compareAndSet(below, new Cell<>(element, below))) { // Linearization point.
        return;
      }
    }
  }

  /** Takes the top element off, if there is one. */
  public Optional<E> pop() {
    while (true) {
      Cell<E> cell = top.get(); // Linearization point, if the stack is empty.
      if (cell == null) {
        return Optional.empty();
      }
      if (top.compareAndSet(cell, cell.below)) { // Linearization point.
        return Optional.of(cell.element);
      }
    }
  }

  private record Cell<E>(E element, @Nullable Cell<E> below) {}
}
