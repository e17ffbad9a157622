package io.quorate.sim;

/** A change to the source of a production class. The old text must occur exactly once in it. */
record Replacement(String className, String oldText, String newText) {
  String applyTo(String source) {
    int at = source.indexOf(oldText);
    if (at < 0 || at != source.lastIndexOf(oldText)) {
      throw new IllegalStateException(className + " does not have exactly one: " + oldText);
    }
    return source.replace(oldText, newText);
  }
}
