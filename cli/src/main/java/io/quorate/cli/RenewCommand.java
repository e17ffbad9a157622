package io.quorate.cli;

import io.quorate.client.internal.wire.Strings;
import java.time.Duration;
import java.util.OptionalLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "renew",
    description =
        "Set when a key expires, and print its new version. Exits with 1 if it is absent.",
    footer = {"%nExample:", "  quorate renew --ttl 30s workers/7"})
final class RenewCommand extends ClientCommand {
  @Parameters(paramLabel = "KEY")
  String key;

  @Option(names = "--ttl", required = true, paramLabel = "TIME", description = "From now on.")
  Duration ttl;

  @Mixin FencingTokenFlag fencingTokenFlag;

  @Override
  public Integer call() {
    return withClient(quorate -> print(fencingTokenFlag.keyValue(quorate).renew(key, ttl)));
  }

  private int print(OptionalLong version) {
    JsonLine object = new JsonLine().with("key", key).with("found", version.isPresent());
    return version.isPresent()
        ? printResult(object.with("version", version.getAsLong()), version.getAsLong())
        : printNegative(object, Strings.quote(key) + " is absent");
  }
}
