package io.quorate.construction.internal.local;

/** A value that is ordered by its stamp, so that a {@link MaxRegister} can keep the highest. */
interface Stamped<T> {
  boolean isAbove(T other);
}
