package io.quorate.construction.internal.local;

import java.util.concurrent.atomic.AtomicReference;

/**
 * A max-register in one volatile field. The compare-and-set does the job of a replica's lock: it
 * makes "compare the stamps, then store" one step. It retries only when another thread has stored a
 * higher value, so it is lock-free.
 */
final class AtomicMaxRegister<T extends Stamped<T>> extends AtomicReference<T>
    implements MaxRegister<T> {
  AtomicMaxRegister(T initial) {
    super(initial);
  }

  // Volatile: the construction writes one cell and then reads the other, and release and acquire
  // would let that pair be reordered.
  @Override
  public T read() {
    return get();
  }

  @Override
  public void write(T value) {
    T held = read();
    while (value.isAbove(held) && !compareAndSet(held, value)) {
      held = read();
    }
  }
}
