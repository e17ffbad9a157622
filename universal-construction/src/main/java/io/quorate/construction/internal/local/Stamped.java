package io.quorate.construction.internal.local;

/** What a {@link MaxRegister} can hold. */
interface Stamped<T> {
  boolean isAbove(T other);
}
