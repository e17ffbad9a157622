package io.quorate.primitives.collections;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/** Broken on purpose: Treiber's stack that reuses popped cells, which causes the ABA problem. */
final class CellReusingStack<E> {
  private final AtomicReference<Cell<E>> top = new AtomicReference<>();
  private final AtomicReference<Cell<E>> freed = new AtomicReference<>();

  void push(E element) {
    Cell<E> reused = freed.getAndSet(null);
    Cell<E> cell = reused != null ? reused : new Cell<>();
    cell.element = element;
    do {
      cell.below = top.get();
    } while (!top.compareAndSet(cell.below, cell));
  }

  Optional<E> pop() {
    while (true) {
      Cell<E> cell = top.get();
      if (cell == null) {
        return Optional.empty();
      }
      if (top.compareAndSet(cell, cell.below)) {
        E element = cell.element;
        freed.compareAndSet(null, cell);
        return Optional.of(element);
      }
    }
  }

  private static final class Cell<E> {
    volatile E element;
    volatile Cell<E> below;
  }
}
