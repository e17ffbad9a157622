package io.quorate.construction.internal.loop;

/** Checks that stay on in production, where Java's {@code assert} is off. */
public final class Invariant {
  private Invariant() {}

  /** Throws if the stated invariant is broken. That is a bug of ours, and never bad input. */
  public static void check(boolean holds, String invariant) {
    if (!holds) {
      throw new IllegalStateException("a broken invariant: " + invariant);
    }
  }
}
