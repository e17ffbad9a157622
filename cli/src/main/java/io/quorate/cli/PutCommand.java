package io.quorate.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "put",
    description = "Set a key, and print its new version.",
    footer = {"%nExamples:", "  quorate put config/colour blue", "  quorate put logo < logo.png"})
final class PutCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "KEY")
  String key;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "VALUE",
      description = "Default: standard input.")
  @Nullable String value;

  @Override
  public Integer call() {
    byte[] bytes = valueFrom(value);
    return connected(
        quorate -> {
          long version = quorate.keyValue().put(key, bytes);
          return done(new Json().with("key", key).with("version", version), version);
        });
  }
}
