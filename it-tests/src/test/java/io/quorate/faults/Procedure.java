package io.quorate.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The sections of docs/operations.md that have commands. */
enum Procedure {
  START,
  GROW,
  SHRINK,
  A_CHANGE_THAT_WAS_INTERRUPTED,
  MOVE_A_MEMBER,
  A_NODE_THAT_WAS_AWAY,
  A_DEAD_NODE,
  A_LOST_DISK,
  A_FULL_DISK,
  A_LOST_MAJORITY,
  A_ROLLING_UPGRADE;

  private static final Path PAGE = Path.of("..", "docs", "operations.md");
  private static final Pattern BLOCK = Pattern.compile("(?s)```sh\n(.*?)```");

  List<String> blocks() {
    return blocksOnPage().get(name());
  }

  /** The blocks of commands under each heading. Headings are spelt like this enum's constants. */
  static Map<String, List<String>> blocksOnPage() {
    Map<String, List<String>> sections = new LinkedHashMap<>();
    try {
      for (String section : Files.readString(PAGE).split("\n## ", -1)) {
        String heading = section.lines().findFirst().orElseThrow();
        List<String> blocks = BLOCK.matcher(section).results().map(m -> m.group(1)).toList();
        if (!blocks.isEmpty()) {
          sections.put(heading.toUpperCase(Locale.ROOT).replace(' ', '_'), blocks);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return sections;
  }
}
