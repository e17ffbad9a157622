package io.quorate.cli.internal.backup;

import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.QuorateClient;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Backups in streams, which can be neither renamed nor read again. Each method takes the name that
 * messages give the stream, and leaves the stream open.
 */
public final class BackupStreams {
  private BackupStreams() {}

  /** The checksum comes last, so no restore accepts what a failure leaves in the stream. */
  public static BackupSummary save(
      QuorateClient client, OutputStream to, String name, Consumer<String> warn) {
    try {
      return Backup.write(client, to, warn);
    } catch (UnavailableException | OutcomeUnknownException e) {
      throw new UnavailableException("the backup was not finished: " + e.getMessage());
    } catch (IOException e) {
      throw BackupFiles.failure("write to", name, e);
    }
  }

  /** Keeps a copy in the spool directory, because nothing is written until all is verified. */
  public static Restore.Report restore(
      QuorateClient client, InputStream from, String name, Duration margin, Path spoolDirectory) {
    try (SpooledStream source = new SpooledStream(from, spoolDirectory)) {
      return Restore.run(client, source, margin);
    } catch (IOException e) {
      throw BackupFiles.failure("read", name, e);
    }
  }

  public static BackupSummary verify(InputStream from, String name) {
    try {
      return BackupReader.read(from, entry -> {});
    } catch (IOException e) {
      throw BackupFiles.failure("read", name, e);
    }
  }
}
