package io.quorate.fuzz;

import io.quorate.cli.internal.backup.BackupTarget;
import io.quorate.construction.internal.type.CommandTarget;
import io.quorate.security.PemTarget;
import io.quorate.server.internal.security.TokenListTarget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The entry points that Jazzer looks for by name. {@code .ci/fuzz} runs it. */
public final class Fuzzer {
  static final Map<String, FuzzTarget> TARGETS =
      Map.of(
          "histories",
          new HistoryTarget(),
          "pem",
          new PemTarget(),
          "tokens",
          new TokenListTarget(),
          "backups",
          new BackupTarget(),
          "states",
          new StoredStateTarget(),
          "commands",
          new CommandTarget());

  private static FuzzTarget target;

  private Fuzzer() {}

  /** Takes the target's name, and the corpus directory into which its seeds go. */
  public static void fuzzerInitialize(String[] args) throws IOException {
    target = TARGETS.get(args[0]);
    if (target == null) {
      throw new IllegalArgumentException("the targets are " + TARGETS.keySet());
    }
    List<byte[]> seeds = target.seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(args[1], "seed-" + i), seeds.get(i));
      // Loading and instrumenting the classes is slow, and must not count as an input's time.
      target.accepts(seeds.get(i));
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    target.accepts(input);
  }
}
