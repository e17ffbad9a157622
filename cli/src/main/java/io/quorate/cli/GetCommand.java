package io.quorate.cli;

import io.quorate.client.Versioned;
import io.quorate.client.internal.wire.Strings;
import java.io.PrintStream;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "get",
    description = "Print a key's exact value. Exits with 1 if the key is absent.",
    footer = {
      "%nExamples:",
      "  quorate get logo > logo.png",
      "  quorate get --json config/colour    # with its version and expiry"
    })
final class GetCommand extends ClientCommand {
  @Parameters(paramLabel = "KEY")
  String key;

  @Override
  public Integer call() {
    return withClient(quorate -> print(quorate.keyValue().get(key)));
  }

  private int print(Optional<Versioned> found) {
    JsonLine object = new JsonLine().with("key", key).with("found", found.isPresent());
    if (found.isEmpty()) {
      return printNegative(object, Strings.quote(key) + " is absent");
    }
    PrintStream out = terminal().out();
    if (json) {
      out.println(object.with(found.get()));
    } else {
      out.writeBytes(found.get().value());
      out.print(terminal().interactive() ? "\n" : "");
    }
    return ExitStatus.DONE;
  }
}
