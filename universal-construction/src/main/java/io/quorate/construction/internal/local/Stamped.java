package io.quorate.construction.internal.local;

/** What a {@link Cell} can hold. */
interface Stamped<T> {
  boolean isAbove(T other);
}
