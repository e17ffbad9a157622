package io.quorate.construction.objects;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.primitives.consensus.AtomicQueue;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A queue whose state is a list, head first. Each operation is one call on the shared object, has
 * that object's progress guarantee, and copies the list.
 *
 * @param <T> the type of the items
 */
public final class SharedQueue<T> implements AtomicQueue<T> {
  private final SharedObject<List<T>> items;

  /** Views a shared list as a queue. */
  public SharedQueue(SharedObject<List<T>> items) {
    this.items = requireNonNull(items, "items");
  }

  @Override
  public void enqueue(T item) {
    requireNonNull(item, "cannot enqueue null");
    items.invoke(
        list -> Transition.to(Stream.concat(list.stream(), Stream.of(item)).toList(), item));
  }

  @Override
  public Optional<T> dequeue() {
    return items.invoke(
        list ->
            list.isEmpty()
                ? Transition.to(list, Optional.empty())
                : Transition.to(list.stream().skip(1).toList(), Optional.of(list.get(0))));
  }
}
