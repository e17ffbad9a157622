package io.quorate.client.internal.hints;

/** The names that a watch is about. */
public record Scope(String text, boolean exact) {
  public static Scope name(String name) {
    return new Scope(name, true);
  }

  public static Scope prefix(String prefix) {
    return new Scope(prefix, false);
  }
}
