package io.quorate.cli;

import static com.google.common.base.Preconditions.checkArgument;

import io.quorate.cli.internal.backup.Backup;
import io.quorate.cli.internal.backup.BackupFiles;
import io.quorate.cli.internal.backup.BackupStreams;
import io.quorate.cli.internal.backup.BackupSummary;
import io.quorate.client.internal.QuorateClient;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Writes a backup to a file, a pipe or standard output. */
@Command(
    name = "backup",
    description = "Copy all that a live cluster stores into a file or a pipe.",
    footer = {
      "%nThe copy is one instant of the whole cluster. Writes pause for about a round trip.",
      "It takes the admin right on the whole cluster.",
      "%nExamples:",
      "  quorate backup nightly.backup",
      "  quorate backup - | gzip > nightly.backup.gz"
    })
final class BackupCommand extends ClientCommand {
  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "One that exists is replaced once the new one is whole. - is standard output.")
  Path file;

  private boolean complete = true;

  @Override
  public Integer call() {
    boolean toOutput = terminal().files().namesOutput(file);
    checkArgument(
        !(toOutput && terminal().interactive()),
        "a backup is not written to a terminal: redirect standard output, or name a file");
    checkArgument(
        !terminal().files().alsoGetsErrors(toOutput ? terminal().files().out() : file),
        "standard error goes to the same place as the backup, and its messages would damage it");
    try (QuorateClient client = client()) {
      BackupSummary backup =
          toOutput
              ? BackupStreams.save(client, terminal().checkedOut(), "standard output", this::warn)
              : BackupFiles.save(client, file, this::warn);
      PrintStream report = toOutput ? terminal().err() : terminal().out();
      report.println(json ? json(backup).with("complete", complete) : "Saved " + describe(backup));
      return complete ? ExitStatus.DONE : ExitStatus.NO;
    }
  }

  private void warn(String warning) {
    complete &= !warning.startsWith(Backup.LEFT_OUT);
    terminal().printError("warning: " + warning);
  }

  static JsonLine json(BackupSummary backup) {
    return new JsonLine()
        .with("entries", backup.entries())
        .with("taken_at", backup.takenAt().toString())
        .with("checksum", backup.checksum());
  }

  static String describe(BackupSummary backup) {
    String entries = backup.entries() + (backup.entries() == 1 ? " entry" : " entries");
    Instant time = backup.takenAt().truncatedTo(ChronoUnit.SECONDS);
    return entries + " as of " + time + ", with checksum " + backup.checksum() + ".";
  }
}
