package io.quorate.server.internal.storage;

import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** Creates, syncs and deletes directories. */
public final class Directories {
  private Directories() {}

  static void createDurably(Path directory) throws IOException {
    if (!Files.exists(directory)) {
      Path parent = requireNonNull(directory.getParent());
      createDurably(parent);
      Files.createDirectories(directory);
      sync(parent);
    }
  }

  /** Makes the directory's entries durable, such as the new name of a file. */
  static void sync(Path directory) throws IOException {
    // Windows cannot open a directory, and makes a rename durable by itself.
    if (File.separatorChar == '/') {
      try (FileChannel channel = FileChannel.open(directory)) {
        channel.force(true);
      }
    }
  }

  /** Deletes a directory with all that is in it, if it exists. */
  public static void delete(Path directory) {
    try {
      if (Files.exists(directory)) {
        MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot delete " + directory, e);
    }
  }
}
