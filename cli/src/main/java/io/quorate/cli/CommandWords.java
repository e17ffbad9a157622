package io.quorate.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Rewrites the other ways to give a command into the one that the parser knows. */
final class CommandWords {
  private static final Map<String, String> ALIASES =
      Map.of("ls", "list", "del", "delete", "rm", "delete");

  private CommandWords() {}

  /** Replaces an alias, and moves the flags that stand before the command to just behind it. */
  static String[] normalize(String[] args) {
    int start = leadingFlagWords(args);
    if (start >= args.length || args[start].startsWith("-")) {
      return args;
    }
    List<String> words = new ArrayList<>(List.of(args).subList(start, args.length));
    words.set(0, ALIASES.getOrDefault(args[start], args[start]));
    boolean hasSubcommand =
        words.get(0).equals("member") && words.size() > 1 && !words.get(1).startsWith("-");
    // At the end they could land behind "--", or among the words of the command that lock runs.
    words.addAll(hasSubcommand ? 2 : 1, List.of(args).subList(0, start));
    return words.toArray(String[]::new);
  }

  /**
   * Counts the words that are flags of every client command, or their values. So does bin/quorate.
   */
  private static int leadingFlagWords(String[] args) {
    if (args.length == 0 || !args[0].startsWith("--")) {
      return 0;
    }
    Map<String, OptionSpec> flags = CommandSpec.forAnnotatedObject(new SharedFlags()).optionsMap();
    int count = 0;
    while (count < args.length) {
      String[] nameAndValue = args[count].split("=", 2);
      OptionSpec flag = flags.get(nameAndValue[0]);
      if (flag == null) {
        break;
      }
      count += nameAndValue.length == 2 || flag.typeInfo().isBoolean() ? 1 : 2;
    }
    return count;
  }

  /** A client command with no flags of its own. It is only asked for its flags. */
  private static final class SharedFlags extends ClientCommand {
    @Override
    public Integer call() {
      throw new UnsupportedOperationException();
    }
  }
}
