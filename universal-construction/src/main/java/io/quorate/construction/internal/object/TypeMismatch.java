package io.quorate.construction.internal.object;

/** An operation of one type met an object of another. */
public final class TypeMismatch extends RuntimeException {
  private final String actual;

  TypeMismatch(String actual, String expected) {
    super("has type " + actual + ", not " + expected, null, false, false);
    this.actual = actual;
  }

  /** The type that the object has. */
  public String actual() {
    return actual;
  }
}
