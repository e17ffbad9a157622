package io.quorate.construction.internal.object;

/** An operation of one type met an object of another. */
public final class TypeMismatch extends RuntimeException {
  TypeMismatch(String actual, String expected) {
    super("has type " + actual + ", not " + expected, null, false, false);
  }
}
