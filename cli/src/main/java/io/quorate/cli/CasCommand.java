package io.quorate.cli;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.wire.Strings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Sets a key if it is at the expected version. */
@Command(
    name = "cas",
    description =
        "Set a key only if it is at a version, and print the new one. Exits with 1 if not.",
    footer = {
      "%nExamples:",
      "  quorate cas owner 0 ada    # only if absent",
      "  quorate cas owner 1797800000000000 grace"
    })
final class CasCommand extends KeyCommand {

  @Parameters(index = "1", paramLabel = "VERSION", description = "The expected one; 0 for absent.")
  long version;

  @Parameters(
      index = "2",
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
      KeyValue keyValue = ttlFlag.applyTo(fencingTokenFlag.applyTo(typeFlag.store(quorate)));
      return print(keyValue.compareAndSet(key, version, bytes));
    }
  }

  private int print(KeyValue.CasResult result) {
    JsonLine object =
        keyJson().with("succeeded", result.succeeded()).with("version", result.version());
    String found = result.version() == 0 ? "absent" : "at version " + result.version();
    return result.succeeded()
        ? printResult(object, result.version())
        : printNegative(object, "compare failed: " + Strings.quote(key) + " is " + found);
  }
}
