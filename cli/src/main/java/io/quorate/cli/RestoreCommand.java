package io.quorate.cli;

import io.quorate.cli.internal.backup.BackupFiles;
import io.quorate.cli.internal.backup.BackupStreams;
import io.quorate.cli.internal.backup.BackupSummary;
import io.quorate.cli.internal.backup.Restore;
import io.quorate.client.internal.QuorateClient;
import java.nio.file.Path;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Verifies a backup, and fills an empty cluster from it. */
@Command(
    name = "restore",
    description = "Fill a new, empty cluster from a backup.",
    footer = {
      "%nStop the old cluster first, and keep clients away until this has finished.",
      "If it is interrupted, run it again. It takes the admin right on the whole cluster.",
      "%nExamples:",
      "  quorate restore --endpoints 10.0.1.1:7401 nightly.backup",
      "  quorate restore --verify-only nightly.backup",
      "  quorate restore - < nightly.backup"
    })
final class RestoreCommand extends ClientCommand {
  private static final String INPUT = "standard input";

  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "- is standard input. A stream is copied to TMPDIR while it is checked.")
  Path file;

  @Option(
      names = "--margin",
      paramLabel = "TIME",
      description =
          "Versions and tokens restart this far above the present. Raise it if a clock that used"
              + " the old cluster may have been further ahead. Default and least: 10m.")
  Duration margin = Restore.DEFAULT_MARGIN;

  @Option(names = "--verify-only", description = "Check the file, and contact no cluster.")
  boolean verifyOnly;

  @Override
  public Integer call() {
    boolean fromInput = terminal().files().namesInput(file);
    if (fromInput && StandardFiles.isTerminal(terminal().files().in())) {
      throw new IllegalArgumentException(
          "a backup is not read from a terminal: redirect standard input, or name a file");
    }
    if (verifyOnly) {
      BackupSummary backup =
          fromInput ? BackupStreams.verify(terminal().in(), INPUT) : BackupFiles.verify(file);
      return printResult(BackupCommand.json(backup), "Verified " + BackupCommand.describe(backup));
    }
    try (QuorateClient client = client()) {
      Restore.Report report =
          fromInput
              ? BackupStreams.restore(client, terminal().in(), INPUT, margin, spoolDirectory())
              : BackupFiles.restore(client, file, margin, spoolDirectory());
      return printResult(
          BackupCommand.json(report.backup()).with("versions_above", report.floor()),
          "Restored %s%nVersions and new tokens are above %s."
              .formatted(BackupCommand.describe(report.backup()), report.floor()));
    }
  }

  /** The JVM ignores TMPDIR on Linux. */
  private Path spoolDirectory() {
    String chosen = terminal().environment().getOrDefault("TMPDIR", "");
    return Path.of(chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen);
  }
}
