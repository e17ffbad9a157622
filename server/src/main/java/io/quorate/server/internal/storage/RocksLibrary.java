package io.quorate.server.internal.storage;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;

/** Loads RocksDB's native library, which has to be unpacked from its jar first. */
public final class RocksLibrary {
  /** RocksDB's own variable for the folder to unpack into. */
  private static final String FOLDER_VARIABLE = "ROCKSDB_SHAREDLIB_DIR";

  private static boolean loaded;

  private RocksLibrary() {}

  /**
   * Loads the library unless it is loaded already.
   *
   * @throws StorageException with the cause and the remedy, if that fails
   */
  public static synchronized void load() {
    if (loaded) {
      return;
    }
    String chosen = System.getenv(FOLDER_VARIABLE);
    Path folder =
        Path.of(chosen == null || chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen);
    if (!Files.isDirectory(folder)) {
      throw unusable(folder, "there is no such folder");
    }
    try {
      loadFrom(Files.createTempDirectory(folder.toAbsolutePath(), "quorate-rocksdb-"));
    } catch (IOException e) {
      throw unusable(folder, "it cannot be unpacked there (" + StorageException.reasonOf(e) + ")");
    }
    loaded = true;
  }

  /** Left to itself, RocksDB would leave a copy behind each time that a node is killed. */
  private static void loadFrom(Path scratch) throws IOException {
    try {
      NativeLibraryLoader.getInstance().loadLibrary(scratch.toString());
      RocksDB.loadLibrary();
    } catch (UnsatisfiedLinkError e) {
      if (forbidsExecution(scratch)) {
        throw unusable(scratch.resolve("..").normalize(), "the folder is mounted noexec");
      }
      throw StorageException.permanent("cannot load RocksDB's native library: " + e.getMessage());
    } finally {
      // Windows cannot delete a library that is in use.
      if (File.separatorChar == '/') {
        Directories.delete(scratch);
      }
    }
  }

  /** The loader's message differs from system to system, and does not name the mount. */
  private static boolean forbidsExecution(Path scratch) throws IOException {
    Path probe = Files.createFile(scratch.resolve("probe"));
    return probe.toFile().setExecutable(true) && !Files.isExecutable(probe);
  }

  private static StorageException unusable(Path folder, String why) {
    return StorageException.permanent(
        ("cannot load RocksDB's native library from %s: %s. Set %s to a folder that the node may"
                + " write to and run programs from")
            .formatted(folder, why, FOLDER_VARIABLE));
  }
}
