package io.quorate.cli;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.quorum.Text;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "cas",
    description =
        "Set a key only if it is at a version, and print the new one. Exits with 1 if not.",
    footer = {
      "%nExamples:",
      "  quorate cas owner 0 ada    # only if absent",
      "  quorate cas owner 1797800000000000 grace"
    })
final class CasCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "KEY")
  String key;

  @Parameters(index = "1", paramLabel = "VERSION", description = "The expected one; 0 for absent.")
  long version;

  @Parameters(
      index = "2",
      arity = "0..1",
      paramLabel = "VALUE",
      description = "Default: standard input.")
  @Nullable String value;

  @Mixin Expiry expiry;
  @Mixin Guard guard;

  @Override
  public Integer call() {
    byte[] bytes = valueFrom(value);
    return connected(
        quorate -> print(expiry.on(guard.keyValue(quorate)).compareAndSet(key, version, bytes)));
  }

  private int print(KeyValue.CasResult result) {
    Json object =
        new Json()
            .with("key", key)
            .with("succeeded", result.succeeded())
            .with("version", result.version());
    String found = result.version() == 0 ? "absent" : "at version " + result.version();
    return result.succeeded()
        ? done(object, result.version())
        : no(object, "compare failed: " + Text.quote(key) + " is " + found);
  }
}
