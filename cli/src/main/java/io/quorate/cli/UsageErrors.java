package io.quorate.cli;

import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** Refuses command lines that cannot be followed, and says how to write them. */
final class UsageErrors {
  private UsageErrors() {}

  /**
   * In {@code put k -h} the flag may well be a script's value. To print the help and exit with 0
   * would tell that script that the value is stored.
   */
  static void refuseHelpBesideArguments(ParseResult parsed) {
    List<CommandLine> commands = parsed.asCommandLineList();
    List<ParseResult> results = commands.stream().map(CommandLine::getParseResult).toList();
    if (results.stream()
        .allMatch(r -> r.matchedPositionals().isEmpty() && r.unmatched().isEmpty())) {
      return;
    }
    for (ParseResult result : results) {
      for (OptionSpec flag : result.matchedOptions()) {
        if (flag.usageHelp() || flag.versionHelp()) {
          throw new ParameterException(
              commands.get(commands.size() - 1),
              String.join(" or ", flag.names())
                  + " cannot be given with arguments, so nothing was done");
        }
      }
    }
  }

  /** Prints the error, and returns the exit status. */
  static int report(Terminal terminal, ParameterException error, String[] args) {
    CommandSpec command = error.getCommandLine().getCommandSpec();
    List<String> words = List.of(args);
    terminal.printError(String.valueOf(error.getMessage()));
    if (error instanceof CommandLine.UnmatchedArgumentException e && !e.getUnmatched().isEmpty()) {
      List<String> meant =
          CommandSuggestions.closest(e.getUnmatched().get(0), command.subcommands().keySet());
      if (!meant.isEmpty()) {
        terminal.err().println("Did you mean '" + String.join("' or '", meant) + "'?");
      }
    }
    if (!command.positionalParameters().isEmpty()
        && !words.contains("--")
        && words.stream().anyMatch(word -> word.matches("(?s)-.+"))) {
      terminal
          .err()
          .println(
              "If an argument begins with a dash, put the flags first, then '--', and then the arguments.");
    }
    terminal.err().println("See '" + command.qualifiedName() + " --help'.");
    return ExitStatus.BAD_INPUT;
  }
}
