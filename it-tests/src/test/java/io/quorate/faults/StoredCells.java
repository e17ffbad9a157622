package io.quorate.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quorate.server.internal.storage.RocksSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;

/** Looks into a node's RocksDB, without the node's help and without changing it. */
final class StoredCells {
  private StoredCells() {}

  /** Every RocksDB key. A cell's key is a letter for its kind, followed by its name. */
  static Set<String> keysIn(Path data) throws RocksDBException {
    Set<String> keys = new TreeSet<>();
    try (RocksSettings settings = new RocksSettings();
        RocksDB db =
            RocksDB.openReadOnly(
                settings.options().setMergeOperatorName("uint64add"),
                data.resolve("cells").toString());
        RocksIterator entries = db.newIterator()) {
      for (entries.seekToFirst(); entries.isValid(); entries.next()) {
        keys.add(new String(entries.key(), UTF_8));
      }
      entries.status();
    }
    return keys;
  }

  /** The names that have a cell of any kind. */
  static Set<String> namesIn(Path data) throws RocksDBException {
    return keysIn(data).stream().map(key -> key.substring(1)).collect(Collectors.toSet());
  }

  static void await(Path data, String what, Predicate<Set<String>> onNames) {
    Await.until(
        data.getFileName() + " " + what,
        () -> {
          try {
            if (onNames.test(namesIn(data))) {
              return true;
            }
          } catch (RocksDBException fileWasReplaced) {
            // The node is running, and the next attempt will find its new files.
          }
          Await.pause(Duration.ofMillis(500));
          return false;
        });
  }
}
