package io.quorate.cli;

import io.quorate.cli.internal.backup.Backup;
import io.quorate.cli.internal.backup.BackupFiles;
import io.quorate.cli.internal.backup.Summary;
import io.quorate.client.internal.Client;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "backup",
    description = "Copy all that a live cluster stores into a file.",
    footer = {
      "%nThe copy is exact for each object, but is not one instant across objects.",
      "It takes the admin right on the whole cluster.",
      "%nExample:",
      "  quorate backup nightly.backup"
    })
final class BackupCommand extends ClientCommand {
  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "One that exists is replaced once the new one is whole.")
  Path file;

  private boolean complete = true;

  @Override
  public Integer call() {
    if (file.toString().equals("-")) {
      throw new IllegalArgumentException("a backup goes to a file, not to standard output");
    }
    try (Client client = client()) {
      Summary backup = BackupFiles.save(client, file, this::warn);
      done(json(backup).with("complete", complete), "Saved " + describe(backup));
      return complete ? ExitStatus.DONE : ExitStatus.NO;
    }
  }

  private void warn(String warning) {
    complete &= !warning.startsWith(Backup.LEFT_OUT);
    terminal().complain("warning: " + warning);
  }

  static Json json(Summary backup) {
    return new Json()
        .with("entries", backup.entries())
        .with("taken_at", backup.takenAt().toString())
        .with("checksum", backup.checksum());
  }

  static String describe(Summary backup) {
    return "%s %s as of %s, with checksum %s."
        .formatted(
            backup.entries(),
            backup.entries() == 1 ? "entry" : "entries",
            backup.takenAt().truncatedTo(ChronoUnit.SECONDS),
            backup.checksum());
  }
}
