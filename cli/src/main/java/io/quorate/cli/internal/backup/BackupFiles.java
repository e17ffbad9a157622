package io.quorate.cli.internal.backup;

import static java.util.Objects.requireNonNull;

import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.Client;
import io.quorate.client.internal.quorum.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Backups in files. */
public final class BackupFiles {
  private BackupFiles() {}

  /** The file gets its name only once it is whole and on disk. Only its owner may read it. */
  public static Summary save(Client client, Path file, Consumer<String> warn) {
    try {
      Path target = Files.exists(file) ? regular(file).toRealPath() : file.toAbsolutePath();
      Path directory = requireNonNull(target.getParent());
      Path partial = Files.createTempFile(directory, "quorate-backup-", ".partial");
      partial.toFile().deleteOnExit();
      try (FileChannel channel = FileChannel.open(partial, StandardOpenOption.WRITE)) {
        Summary summary = Backup.write(client, Channels.newOutputStream(channel), warn);
        channel.force(true);
        Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        sync(directory);
        return summary;
      } finally {
        Files.deleteIfExists(partial);
      }
    } catch (UnavailableException | OutcomeUnknownException e) {
      throw new UnavailableException("no backup was written: " + e.getMessage());
    } catch (IOException e) {
      throw failure("write", file, e);
    }
  }

  public static Restore.Report restore(Client client, Path file, Duration margin) {
    // Opened once, so that it stays the same file even if the next backup takes its name.
    try (FileChannel channel = FileChannel.open(regular(file))) {
      return Restore.run(client, () -> Channels.newInputStream(channel.position(0)), margin);
    } catch (IOException e) {
      throw failure("read", file, e);
    }
  }

  /** Checks a backup as a restore would, with no cluster. */
  public static Summary verify(Path file) {
    try (InputStream in = Files.newInputStream(regular(file))) {
      return BackupReader.read(in, entry -> {});
    } catch (IOException e) {
      throw failure("read", file, e);
    }
  }

  /** A backup is renamed into place and read twice, which no pipe or device allows. */
  private static Path regular(Path file) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw new BackupReader.Refused(
          Files.isDirectory(file) ? "is a directory" : "is not a regular file");
    }
    return file;
  }

  private static void sync(Path directory) throws IOException {
    try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  private static UncheckedIOException failure(String verb, Path file, IOException e) {
    String name = '"' + Text.escape(file.toString()) + '"';
    return new UncheckedIOException(
        e instanceof BackupReader.Refused
            ? name + " " + e.getMessage()
            : "cannot " + verb + " " + name + ": " + reasonOf(e),
        e);
  }

  private static @Nullable String reasonOf(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    return e instanceof FileSystemException named ? named.getReason() : e.getMessage();
  }
}
