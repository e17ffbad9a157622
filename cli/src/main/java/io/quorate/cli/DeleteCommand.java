package io.quorate.cli;

import io.quorate.client.KeyValue;
import io.quorate.client.Quorate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Removes a key. */
@Command(
    name = "delete",
    description = "Remove a key. Exits with 1 if nothing was removed.",
    footer = {
      "%nExamples:",
      "  quorate delete config/colour",
      "  quorate delete --if-version 1797800000000000 config/colour"
    })
final class DeleteCommand extends KeyCommand {

  @Option(names = "--if-version", paramLabel = "VERSION", description = "Only at this version.")
  @Nullable Long version;

  @Mixin FencingTokenFlag fencingTokenFlag;

  @Override
  public Integer call() {
    try (Quorate quorate = client()) {
      KeyValue keyValue = fencingTokenFlag.keyValue(quorate);
      boolean deleted =
          version == null ? keyValue.delete(key) : keyValue.compareAndDelete(key, version);
      JsonLine object = keyJson().with("deleted", deleted);
      if (!deleted) {
        return printKeyIs(version == null ? "absent" : "not at version " + version, object);
      }
      return json ? printResult(object, "") : ExitStatus.DONE;
    }
  }
}
