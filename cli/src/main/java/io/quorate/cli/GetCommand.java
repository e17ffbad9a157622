package io.quorate.cli;

import io.quorate.client.Quorate;
import io.quorate.client.Versioned;
import java.util.Optional;
import picocli.CommandLine.Command;

/** Prints a key's value. */
@Command(
    name = "get",
    description = "Print a key's exact value. Exits with 1 if the key is absent.",
    footer = {
      "%nExamples:",
      "  quorate get logo > logo.png",
      "  quorate get --json config/colour    # with its version and expiry"
    })
final class GetCommand extends KeyCommand {

  @Override
  public Integer call() {
    try (Quorate quorate = client()) {
      Optional<Versioned> found = quorate.keyValue().get(key);
      JsonLine object = keyJson().with("found", found.isPresent());
      if (found.isEmpty()) {
        return printKeyIs("absent", object);
      }
      if (json) {
        return printResult(object.with(found.get()), "");
      }
      terminal().out().writeBytes(found.get().value());
      terminal().out().print(terminal().interactive() ? "\n" : "");
      return ExitStatus.DONE;
    }
  }
}
