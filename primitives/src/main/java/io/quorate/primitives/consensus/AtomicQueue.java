package io.quorate.primitives.consensus;

import java.util.Optional;

/**
 * A linearizable first-in, first-out queue.
 *
 * @param <T> the type of the items
 */
public interface AtomicQueue<T> {
  /** Adds an item at the tail. */
  void enqueue(T item);

  /** Removes and returns the item at the head, if there is one. */
  Optional<T> dequeue();
}
