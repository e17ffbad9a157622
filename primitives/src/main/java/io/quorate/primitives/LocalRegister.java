package io.quorate.primitives;

/**
 * A register in this JVM. Both accesses are volatile: the algorithms write one register and then
 * read another, and release and acquire would let that pair swap.
 */
final class LocalRegister<T> implements Register<T> {

  private volatile T value;

  LocalRegister(T initial) {
    value = initial;
  }

  @Override
  public T read() {
    return value;
  }

  @Override
  public void write(T value) {
    this.value = value;
  }
}
