package io.quorate.cli;

import io.quorate.client.Quorate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Adds to a counter. */
@Command(
    name = "add",
    description = "Add to a counter, and print its new total.",
    footer = {
      "%nExamples:",
      "  quorate add hits 1",
      "  quorate add hits -5",
      "  quorate add hits 0    # only reads"
    })
final class AddCommand extends KeyCommand {

  @Parameters(index = "1", paramLabel = "N")
  long delta;

  @Override
  public Integer call() {
    try (Quorate quorate = client()) {
      long total = quorate.counter(key).add(delta);
      return printResult(keyJson().with("value", total), total);
    }
  }
}
