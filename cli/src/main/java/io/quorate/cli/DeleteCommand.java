package io.quorate.cli;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.wire.Strings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "delete",
    description = "Remove a key. Exits with 1 if nothing was removed.",
    footer = {
      "%nExamples:",
      "  quorate delete config/colour",
      "  quorate delete --if-version 1797800000000000 config/colour"
    })
final class DeleteCommand extends ClientCommand {
  @Parameters(paramLabel = "KEY")
  String key;

  @Option(names = "--if-version", paramLabel = "VERSION", description = "Only at this version.")
  @Nullable Long version;

  @Mixin FencingTokenFlag fencingTokenFlag;

  @Override
  public Integer call() {
    return withClient(quorate -> delete(fencingTokenFlag.keyValue(quorate)));
  }

  private int delete(KeyValue keyValue) {
    boolean deleted =
        version == null ? keyValue.delete(key) : keyValue.compareAndDelete(key, version);
    JsonLine object = new JsonLine().with("key", key).with("deleted", deleted);
    if (!deleted) {
      return printNegative(
          object,
          Strings.quote(key) + (version == null ? " is absent" : " is not at version " + version));
    }
    return json ? printResult(object, "") : ExitStatus.DONE;
  }
}
