package io.quorate.cli;

import io.quorate.client.KeyValue;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --ttl} flag, which makes a written key expire. */
final class TtlFlag {
  @Option(
      names = "--ttl",
      paramLabel = "TIME",
      description = "Delete the key after this time, such as 30s. Default: never.")
  @Nullable Duration ttl;

  KeyValue applyTo(KeyValue keyValue) {
    return ttl == null ? keyValue : keyValue.withTtl(ttl);
  }
}
