package io.quorate.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = "Add to a counter, and print its new total.",
    footer = {
      "%nExamples:",
      "  quorate add hits 1",
      "  quorate add hits -5",
      "  quorate add hits 0    # only reads"
    })
final class AddCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "KEY")
  String key;

  @Parameters(index = "1", paramLabel = "N")
  long delta;

  @Override
  public Integer call() {
    return withClient(
        quorate -> {
          long total = quorate.counter(key).add(delta);
          return printResult(new JsonLine().with("key", key).with("value", total), total);
        });
  }
}
