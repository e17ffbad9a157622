package io.quorate.cli.internal.backup;

import static java.util.Objects.requireNonNull;

import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.QuorateClient;
import io.quorate.client.internal.wire.Strings;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.function.Consumer;

/** Backups in files, and in pipes that have a name. */
public final class BackupFiles {
  // The bits of st_mode that hold a file's type, and their value for a pipe: see inode(7).
  private static final int S_IFMT = 0xF000;
  private static final int S_IFIFO = 0x1000;

  private BackupFiles() {}

  public static BackupSummary save(QuorateClient client, Path file, Consumer<String> warn) {
    if (!isPipe(file)) {
      return saveToFile(client, file, warn);
    }
    try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.WRITE)) {
      return BackupStreams.save(client, out, nameOf(file), warn);
    } catch (IOException e) {
      throw failure("write to", nameOf(file), e);
    }
  }

  /** The file gets its name only once it is whole and on disk. Only its owner may read it. */
  private static BackupSummary saveToFile(QuorateClient client, Path file, Consumer<String> warn) {
    try {
      Path target = Files.exists(file) ? regular(file).toRealPath() : file.toAbsolutePath();
      Path directory = requireNonNull(target.getParent());
      Path partial = Files.createTempFile(directory, "quorate-backup-", ".partial");
      partial.toFile().deleteOnExit();
      try (FileChannel channel = FileChannel.open(partial, StandardOpenOption.WRITE)) {
        BackupSummary summary = Backup.write(client, Channels.newOutputStream(channel), warn);
        channel.force(true);
        Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        syncDirectory(directory);
        return summary;
      } finally {
        Files.deleteIfExists(partial);
      }
    } catch (UnavailableException | OutcomeUnknownException e) {
      throw new UnavailableException("no backup was written: " + e.getMessage());
    } catch (IOException e) {
      throw failure("write", nameOf(file), e);
    }
  }

  /** Only a pipe is copied to the spool directory. */
  public static Restore.Report restore(
      QuorateClient client, Path file, Duration margin, Path spoolDirectory) {
    if (isPipe(file)) {
      try (InputStream in = open(file)) {
        return BackupStreams.restore(client, in, nameOf(file), margin, spoolDirectory);
      } catch (IOException e) {
        throw failure("read", nameOf(file), e);
      }
    }
    // Opened once, so that it stays the same file even if the next backup takes its name.
    try (FileChannel channel = FileChannel.open(regular(file))) {
      return Restore.run(client, () -> Channels.newInputStream(channel.position(0)), margin);
    } catch (IOException e) {
      throw failure("read", nameOf(file), e);
    }
  }

  /** Checks a backup as a restore would, with no cluster. */
  public static BackupSummary verify(Path file) {
    try (InputStream in = open(file)) {
      return BackupStreams.verify(in, nameOf(file));
    } catch (IOException e) {
      throw failure("read", nameOf(file), e);
    }
  }

  /** The stream of a channel asks for its position, which fails on a pipe. */
  private static InputStream open(Path file) throws IOException {
    return isPipe(file) ? new FileInputStream(file.toFile()) : Files.newInputStream(regular(file));
  }

  private static boolean isPipe(Path file) {
    try {
      return ((int) Files.getAttribute(file, "unix:mode") & S_IFMT) == S_IFIFO;
    } catch (IOException | UnsupportedOperationException absentOrNotUnix) {
      return false;
    }
  }

  /** A device is refused, because a slip of the hand must not overwrite a disk. */
  private static Path regular(Path file) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new BackupReader.InvalidBackupException(
          Files.isDirectory(file) ? "is a directory" : "is not a regular file or a pipe");
    }
    return file;
  }

  static String nameOf(Path file) {
    return '"' + Strings.escape(file.toString()) + '"';
  }

  static UncheckedIOException failure(String verb, String name, IOException e) {
    return new UncheckedIOException(
        e instanceof BackupReader.InvalidBackupException
            ? name + " " + e.getMessage()
            : "cannot " + verb + " " + name + ": " + FileErrors.reasonOf(e),
        e);
  }

  /** Makes the new name durable. The server has this too, but a client command loads none of it. */
  private static void syncDirectory(Path directory) throws IOException {
    // Windows cannot open a directory, and makes a rename durable by itself.
    if (File.separatorChar == '/') {
      try (FileChannel channel = FileChannel.open(directory)) {
        channel.force(true);
      }
    }
  }
}
