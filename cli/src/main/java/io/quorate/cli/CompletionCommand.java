package io.quorate.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

/** Prints the script with which a shell completes the commands. */
@Command(
    name = "completion",
    description = "Print a script that completes commands and flags in Bash and Zsh.",
    footer = {"%nExamples:", "  quorate completion > ~/.quorate.bash && source ~/.quorate.bash"})
final class CompletionCommand extends Subcommand {
  @Override
  public Integer call() {
    terminal().out().print(AutoComplete.bash("quorate", Main.parser(terminal())));
    return ExitStatus.DONE;
  }
}
