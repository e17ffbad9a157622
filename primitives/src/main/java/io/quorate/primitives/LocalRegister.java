package io.quorate.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * A register in this JVM. Both accesses are volatile: the algorithms write one register and then
 * read another, and release and acquire would let that pair swap.
 */
final class LocalRegister<T> implements Register<T> {
  @SuppressWarnings("unused") // Accessed through VALUE.
  private volatile T value;

  LocalRegister(T initial) {
    value = initial;
  }

  @Override
  @SuppressWarnings("unchecked") // The field is a T.
  public T read() {
    return (T) VALUE.getVolatile(this);
  }

  @Override
  public void write(T value) {
    VALUE.setVolatile(this, value);
  }

  private static final VarHandle VALUE;

  static {
    try {
      VALUE = MethodHandles.lookup().findVarHandle(LocalRegister.class, "value", Object.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }
}
