package io.quorate.cli;

import io.quorate.client.KeyValue;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code --fencing-token} flag, which guards a write. It is never taken from a variable,
 * because a key remembers its token for good.
 */
final class FencingTokenFlag {
  @Option(
      names = "--fencing-token",
      paramLabel = "TOKEN",
      description = "Exit with 1 if the key has seen a higher token. 'quorate lock' gives one.")
  @Nullable Long token;

  KeyValue applyTo(KeyValue keyValue) {
    return token == null ? keyValue : keyValue.withFencingToken(token);
  }
}
