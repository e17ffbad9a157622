package io.quorate.server.internal.storage;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.CompactRangeOptions.BottommostLevelCompaction;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/**
 * Gives the space of deleted data back. RocksDB compacts only when enough has been written, which
 * on a quiet node is never. So this counts the garbage, and compacts everything once that is worth
 * the work. Any thread may count, and one at a time may compact.
 */
final class Compactor implements AutoCloseable {
  static final long MIN_GARBAGE_BYTES = 1 << 20;

  /**
   * Garbage must be a tenth of the tables, which bounds the bytes rewritten for each byte freed.
   */
  private static final int GARBAGE_DIVISOR = 10;

  /** The pause after a compaction is this many times as long as the compaction took. */
  private static final int PAUSE_FACTOR = 10;

  private static final long MIN_PAUSE_NANOS = SECONDS.toNanos(30);

  private final RocksDB db;
  private final Path path;
  private final AtomicLong garbage = new AtomicLong();
  private final CompactRangeOptions options =
      new CompactRangeOptions()
          .setExclusiveManualCompaction(false)
          // Deletion markers may have been moved to the last level as they were.
          .setBottommostLevelCompaction(BottommostLevelCompaction.kForceOptimized)
          // This call creates the native flag, which has to exist before a compaction can be
          // cancelled.
          .setCanceled(false);

  /** The count misses the garbage that was there at the opening, until the first compaction. */
  private boolean countIsComplete;

  private boolean pausing;
  private long pauseUntil;

  Compactor(RocksDB db, Path path) throws RocksDBException {
    this.db = db;
    this.path = path;
    this.countIsComplete = tableBytes() < MIN_GARBAGE_BYTES;
  }

  void countGarbage(long bytes) {
    garbage.addAndGet(bytes);
  }

  /**
   * Compacts if that is due, and returns whether it did.
   *
   * @param now on the monotonic clock
   */
  boolean compactIfDue(long now) throws RocksDBException {
    if (pausing && now - pauseUntil < 0) {
      return false;
    }
    long tables = tableBytes();
    // A compaction that filled the disk would take the replica out of service.
    if (!isWorthwhile(tables) || path.toFile().getUsableSpace() < tables) {
      return false;
    }
    garbage.set(0);
    countIsComplete = true;
    long start = System.nanoTime();
    try {
      db.compactRange(db.getDefaultColumnFamily(), null, null, options);
    } finally {
      long took = System.nanoTime() - start;
      pausing = true;
      pauseUntil = now + took + Math.max(MIN_PAUSE_NANOS, PAUSE_FACTOR * took);
    }
    return true;
  }

  /** Makes the compaction that is under way, and any later one, fail soon. */
  void cancel() {
    options.setCanceled(true);
  }

  @Override
  public void close() {
    options.close();
  }

  private boolean isWorthwhile(long tables) throws RocksDBException {
    if (garbage.get() >= Math.max(MIN_GARBAGE_BYTES, tables / GARBAGE_DIVISOR)) {
      return true;
    }
    // What was deleted before the opening shows only by its markers, whatever its size was.
    return !countIsComplete && hasDeletionMarkers();
  }

  private long tableBytes() throws RocksDBException {
    return db.getLongProperty("rocksdb.live-sst-files-size");
  }

  private boolean hasDeletionMarkers() throws RocksDBException {
    return db.getLongProperty("rocksdb.num-deletes-active-mem-table") > 0
        || db.getLiveFilesMetaData().stream().anyMatch(table -> table.numDeletions() > 0);
  }
}
