package io.quorate.cli;

import io.quorate.client.Quorate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Sets a key. */
@Command(
    name = "put",
    description = "Set a key, and print its new version.",
    footer = {
      "%nExamples:",
      "  quorate put config/colour blue",
      "  quorate put logo < logo.png",
      "  quorate put --ttl 30s workers/7 10.0.0.7"
    })
final class PutCommand extends KeyCommand {

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "VALUE",
      description = "Default: standard input.")
  @Nullable String value;

  @Mixin TtlFlag ttlFlag;
  @Mixin FencingTokenFlag fencingTokenFlag;

  @Override
  public Integer call() {
    byte[] bytes = valueFrom(value);
    try (Quorate quorate = client()) {
      long version = ttlFlag.applyTo(fencingTokenFlag.keyValue(quorate)).put(key, bytes);
      return printResult(keyJson().with("version", version), version);
    }
  }
}
