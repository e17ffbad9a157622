package io.quorate.cli;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds out whether the user has chosen a garbage collector. A JVM refuses to start with two, so a
 * command that starts JVMs must then leave out its own choice.
 */
final class CollectorChoice {
  /** Every JVM that this process starts reads these. */
  private static final List<String> VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

  /** A file of options counts, because it may name a collector. */
  private static final Pattern CHOICE =
      Pattern.compile(
          "-XX:([+-]Use(Serial|Parallel|G1|Z|Shenandoah|Epsilon)GC|\\+AggressiveHeap"
              + "|VMOptionsFile=|Flags=)|(^|\\s)[\"']?@");

  private CollectorChoice() {}

  /** Whether a child JVM with these options already has a collector. */
  static boolean isMade(Map<String, String> environment, List<String> options) {
    return Stream.concat(
            VARIABLES.stream().map(name -> environment.getOrDefault(name, "")), options.stream())
        .anyMatch(CHOICE.asPredicate());
  }
}
