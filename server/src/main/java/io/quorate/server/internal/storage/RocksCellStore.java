package io.quorate.server.internal.storage;

import static io.quorate.server.internal.storage.StorageException.damaged;
import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Snapshot;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;

/** Cells in RocksDB, with blocking calls. One thread may write while others read or compact. */
final class RocksCellStore implements AutoCloseable {

  /** Stepping over this many deleted keys takes less time than reading a full page. */
  static final int MAX_SKIPPED = 1024;

  private static final int MARKER_BYTES = 64;

  private final Path path;
  private final RocksSettings settings = new RocksSettings();

  /** RocksDB does not close cleanly while it has snapshots. */
  private final Set<Snapshot> snapshots = ConcurrentHashMap.newKeySet();

  private @Nullable SyncedBatchMark syncedMark;
  private @Nullable RocksDB db;
  private @Nullable Compactor compactor;
  private long batches;
  private long writtenFloor;

  private RocksCellStore(Path path) {
    this.path = path;
    settings.options().setMergeOperatorName(BatchCounter.MERGE_OPERATOR);
  }

  /**
   * Opens the cells in a data directory.
   *
   * @param mayCreate false once the node has promised anything, so that lost cells are noticed
   */
  static RocksCellStore open(Path directory, boolean mayCreate) {
    RocksCellStore cells = new RocksCellStore(pathIn(directory));
    try {
      cells.recover(directory.resolve("watermark"), mayCreate);
      return cells;
    } catch (RocksDBException | IOException | StorageException e) {
      cells.close();
      throw cells.failure("open", e);
    }
  }

  static Path pathIn(Path directory) {
    return directory.resolve("cells");
  }

  private void recover(Path mark, boolean mayCreate) throws RocksDBException, IOException {
    if (!mayCreate) {
      verify(SyncedBatchMark.read(mark));
    }
    db = RocksDB.open(settings.options().setCreateIfMissing(mayCreate), path.toString());
    compactor = new Compactor(db, path);
    batches = BatchCounter.of(db).last();
    // A batch that was never acknowledged may have been recovered, and can be read from now on.
    syncedMark = new SyncedBatchMark(mark);
    syncedMark.raise(batches);
    syncedMark.sync();
  }

  /**
   * Checks that no acknowledged batch is missing. It opens the database read-only, because a real
   * recovery would delete the evidence.
   */
  private void verify(long acknowledged) throws RocksDBException, IOException {
    if (!Files.exists(path.resolve("CURRENT"))) {
      throw damaged(path.resolve("CURRENT") + " is missing");
    }
    try (RocksDB trial = RocksDB.openReadOnly(settings.options(), path.toString())) {
      if (!BatchCounter.of(trial).hasAllUpTo(acknowledged)) {
        throw damaged(
            "acknowledged writes are gone: a .log file is missing from %s, or the damage is in %s"
                .formatted(path, logsAndManifests()));
      }
    }
  }

  Cell read(CellKey key) {
    byte[] value = get(CellFormat.key(key));
    return value == null ? Cell.EMPTY : CellFormat.cell(value, value.length);
  }

  long floor() {
    byte[] value = get(CellFormat.FLOOR_KEY);
    return value == null ? 0 : ByteBuffer.wrap(value).getLong();
  }

  /** Reads a page, or returns null if that would mean stepping over many deleted keys. */
  @Nullable ScanPage tryScan(ScanRequest scan) {
    return scan(null, scan, MAX_SKIPPED).page();
  }

  /** Reads a page, however long that takes. */
  ScanPage scanToEnd(ScanRequest scan) {
    RocksScanner.Result result = scan(null, scan, RocksScanner.NO_LIMIT);
    // Skipped keys count as garbage, so that slow scans bring on the compaction that ends them.
    countGarbage(result.skipped() * MARKER_BYTES);
    return requireNonNull(result.page());
  }

  Snapshot takeSnapshot() {
    Snapshot snapshot = db().getSnapshot();
    snapshots.add(snapshot);
    return snapshot;
  }

  /** Reads a page of a snapshot, however long that takes. */
  ScanPage scanSnapshot(Snapshot snapshot, ScanRequest scan) {
    return requireNonNull(scan(snapshot, scan, RocksScanner.NO_LIMIT).page());
  }

  void release(Snapshot snapshot) {
    if (snapshots.remove(snapshot)) {
      db().releaseSnapshot(snapshot);
    }
  }

  void countGarbage(long bytes) {
    requireNonNull(compactor).countGarbage(bytes);
  }

  /** See {@link Compactor#compactIfDue}. */
  boolean compactIfDue(long now) {
    try {
      return requireNonNull(compactor).compactIfDue(now);
    } catch (RocksDBException e) {
      throw failure("compact", e);
    }
  }

  /** Any thread may call this, ahead of closing. */
  void cancelCompaction() {
    requireNonNull(compactor).cancel();
  }

  /** Returns when the disk has all the cells. After a failure, only closing is allowed. */
  void write(Map<CellKey, Cell> cells, long floor) {
    try (WriteBatch batch = new WriteBatch()) {
      for (Map.Entry<CellKey, Cell> cell : cells.entrySet()) {
        if (cell.getValue().isEmpty()) {
          batch.delete(CellFormat.key(cell.getKey()));
        } else {
          batch.put(CellFormat.key(cell.getKey()), CellFormat.value(cell.getValue()));
        }
      }
      if (floor != writtenFloor) {
        batch.put(CellFormat.FLOOR_KEY, ByteBuffer.allocate(Long.BYTES).putLong(floor).array());
        writtenFloor = floor;
      }
      BatchCounter.count(batch, ++batches);
      db().write(settings.synced(), batch);
      requireNonNull(syncedMark).raise(batches);
    } catch (RocksDBException | IOException e) {
      throw failure("write to", e);
    }
  }

  @Override
  public void close() {
    if (db != null) {
      snapshots.forEach(this::release);
      db().close();
    }
    if (compactor != null) {
      compactor.close();
    }
    settings.close();
    try {
      if (syncedMark != null) {
        syncedMark.close();
      }
    } catch (IOException ignored) {
      // The mark is allowed to lag.
    }
  }

  private RocksScanner.Result scan(@Nullable Snapshot snapshot, ScanRequest scan, long maxSkipped) {
    try {
      return RocksScanner.read(db(), snapshot, scan, maxSkipped);
    } catch (RocksDBException e) {
      throw failure("read", e);
    }
  }

  private byte @Nullable [] get(byte[] key) {
    try {
      return db().get(key);
    } catch (RocksDBException e) {
      throw failure("read", e);
    }
  }

  private RocksDB db() {
    return requireNonNull(db);
  }

  private String logsAndManifests() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".log") || name.startsWith("MANIFEST-"))
          .sorted()
          .collect(Collectors.joining(" or "));
    }
  }

  private StorageException failure(String action, Exception cause) {
    if (cause instanceof StorageException known) {
      return known;
    }
    return cause instanceof RocksDBException e
            && e.getStatus() != null
            && e.getStatus().getCode() == Status.Code.Corruption
        ? damaged(String.valueOf(e.getMessage()))
        : StorageException.transientFailure("cannot " + action + " " + path, cause);
  }
}
