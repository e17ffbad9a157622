package io.quorate.cli;

import io.quorate.client.internal.QuorateClient;
import java.time.Duration;
import java.util.OptionalLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Sets when a key expires. */
@Command(
    name = "renew",
    description =
        "Set when a key expires, and print its new version. Exits with 1 if it is absent.",
    footer = {"%nExample:", "  quorate renew --ttl 30s workers/7"})
final class RenewCommand extends KeyCommand {

  @Option(names = "--ttl", required = true, paramLabel = "TIME", description = "From now on.")
  Duration ttl;

  @Mixin TypeFlag typeFlag;
  @Mixin FencingTokenFlag fencingTokenFlag;

  @Override
  public Integer call() {
    try (QuorateClient quorate = client()) {
      OptionalLong version = fencingTokenFlag.applyTo(typeFlag.store(quorate)).renew(key, ttl);
      JsonLine object = keyJson().with("found", version.isPresent());
      return version.isPresent()
          ? printResult(object.with("version", version.getAsLong()), version.getAsLong())
          : printKeyIs("absent", object);
    }
  }
}
