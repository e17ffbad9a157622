package io.quorate.construction.internal.local;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * A max-register in one volatile field. The compare-and-set does the job of a replica's lock: it
 * makes "compare the stamps, then store" one step. It retries only when another thread has stored a
 * higher value, so it is lock-free.
 */
final class AtomicMaxRegister<T extends Stamped<T>> implements MaxRegister<T> {
  // Volatile: the construction writes one cell and then reads the other, and release and acquire
  // would let that pair be reordered.
  private volatile T highest;

  AtomicMaxRegister(T initial) {
    highest = initial;
  }

  @Override
  public T read() {
    return highest;
  }

  @Override
  public void write(T value) {
    T held = highest;
    while (value.isAbove(held) && !HIGHEST.compareAndSet(this, held, value)) {
      held = highest;
    }
  }

  private static final VarHandle HIGHEST;

  static {
    try {
      HIGHEST =
          MethodHandles.lookup().findVarHandle(AtomicMaxRegister.class, "highest", Stamped.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }
}
