package io.quorate.client.internal.hints;

/** The names that a watch is about. */
public record Scope(String text, boolean exact, long bell) {
  public static Scope name(String name) {
    return new Scope(name, true, 0);
  }

  public static Scope prefix(String prefix) {
    return new Scope(prefix, false, 0);
  }

  /** A lock's name, of whose states the watch may skip all that do not ring this bell. */
  public static Scope rung(String name, long bell) {
    return new Scope(name, true, bell);
  }
}
