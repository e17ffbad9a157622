package io.quorate.cli;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import io.quorate.client.internal.wire.Strings;
import java.io.PrintStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints the keys under a prefix. */
@Command(
    name = "list",
    description = "Print the keys that begin with a prefix, in byte order.",
    footer = {
      "%nExamples:",
      "  quorate list config/",
      "  quorate list --json    # with values and versions"
    })
final class ListCommand extends ClientCommand {
  @Parameters(arity = "0..1", paramLabel = "PREFIX")
  String prefix = "";

  @Override
  public Integer call() {
    try (Quorate quorate = client()) {
      PrintStream out = terminal().out();
      Stream<KeyValue.Entry> entries = quorate.keyValue().list(prefix);
      entries.takeWhile(entry -> !out.checkError()).map(this::lineOf).forEach(out::println);
      return ExitStatus.DONE;
    }
  }

  private String lineOf(KeyValue.Entry entry) {
    if (json) {
      return new JsonLine().with("key", entry.key()).with(entry.versioned()).toString();
    }
    return terminal().interactive() ? Strings.escape(entry.key()) : entry.key();
  }
}
