package io.quorate.cli;

import io.quorate.client.internal.QuorateClient;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Sets a key. */
@Command(
    name = "put",
    description = "Set a key or an object, and print its new version.",
    footer = {
      "%nExamples:",
      "  quorate put config/colour blue",
      "  quorate put logo < logo.png",
      "  quorate put --type json:Account accounts/7 '{\"cents\":500}'",
      "  quorate put --ttl 30s workers/7 10.0.0.7"
    })
final class PutCommand extends KeyCommand {

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "VALUE",
      description = "Default: standard input.")
  @Nullable String value;

  @Mixin TypeFlag typeFlag;
  @Mixin TtlFlag ttlFlag;
  @Mixin FencingTokenFlag fencingTokenFlag;

  @Override
  public Integer call() {
    byte[] bytes = typeFlag.checkValue(valueFrom(value));
    try (QuorateClient quorate = client()) {
      long version =
          ttlFlag.applyTo(fencingTokenFlag.applyTo(typeFlag.store(quorate))).put(key, bytes);
      return printResult(keyJson().with("version", version), version);
    }
  }
}
