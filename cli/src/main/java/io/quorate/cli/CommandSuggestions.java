package io.quorate.cli;

import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** Finds the commands that a mistyped word may have meant. */
final class CommandSuggestions {
  private static final int MAX_WORD_LENGTH = 32;

  private CommandSuggestions() {}

  /** The closest of the commands, or none if all are far off. */
  static List<String> closest(String word, Collection<String> commands) {
    if (word.length() < 2 || word.length() > MAX_WORD_LENGTH) {
      return List.of();
    }
    String typed = word.toLowerCase(Locale.ROOT);
    int allowedEdits = typed.length() <= 4 ? 1 : 2;
    for (int edits = 0; edits <= allowedEdits; edits++) {
      int limit = edits;
      List<String> close = commands.stream().filter(name -> isWithin(limit, typed, name)).toList();
      if (!close.isEmpty()) {
        return close;
      }
    }
    return commands.stream().filter(name -> name.startsWith(typed)).toList();
  }

  /** An edit adds, drops or replaces a letter, or swaps two. picocli's own measure misses swaps. */
  private static boolean isWithin(int edits, String a, String b) {
    if (edits < 0 || a.isEmpty() || b.isEmpty()) {
      return a.length() + b.length() <= edits;
    }
    if (a.charAt(0) == b.charAt(0)) {
      return isWithin(edits, a.substring(1), b.substring(1));
    }
    boolean swapped = a.indexOf(b.charAt(0)) == 1 && b.indexOf(a.charAt(0)) == 1;
    return isWithin(edits - 1, a.substring(1), b)
        || isWithin(edits - 1, a, b.substring(1))
        || isWithin(edits - 1, a.substring(1), b.substring(1))
        || (swapped && isWithin(edits - 1, a.substring(2), b.substring(2)));
  }
}
