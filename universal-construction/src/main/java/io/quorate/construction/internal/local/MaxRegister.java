package io.quorate.construction.internal.local;

/**
 * An atomic register that keeps the highest value written to it. A writer is not told whether its
 * value was kept, just as a replica does not tell it.
 */
interface MaxRegister<T> {
  T read();

  /** Stores the value if it is strictly higher than the one held. */
  void write(T value);
}
