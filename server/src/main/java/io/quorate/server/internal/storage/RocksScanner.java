package io.quorate.server.internal.storage;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.rocksdb.PerfContext;
import org.rocksdb.PerfLevel;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.Snapshot;
import org.rocksdb.Status;

/**
 * Reads one page from RocksDB, on the calling thread.
 *
 * <p>RocksDB keeps a marker for each deleted key until it compacts, and an iterator steps over them
 * one by one to reach the next live key. An upper bound keeps it from those behind the scan's
 * range, and a limit on the steps from those within.
 */
final class RocksScanner {
  /** RocksDB's own value for no limit. */
  static final long NO_LIMIT = 0;

  /**
   * What a scan found.
   *
   * @param page null if the scan gave up
   * @param skipped how many deleted keys it stepped over
   */
  record Result(@Nullable ScanPage page, long skipped) {}

  private RocksScanner() {}

  /**
   * Gives up once it has stepped over more deleted keys than the limit; at most twice as many.
   *
   * @param snapshot null for the present cells
   */
  static Result read(RocksDB db, @Nullable Snapshot snapshot, ScanRequest scan, long limit)
      throws RocksDBException {
    ScanPage.Builder page = new ScanPage.Builder(scan.size());
    byte[] first = CellFormat.key(new CellKey(scan.kind(), scan.first()));
    byte[] above = CellFormat.keyAbove(scan);
    if (Arrays.compareUnsigned(first, above) >= 0) {
      return new Result(page.build(), 0);
    }
    // The level and the counters belong to the calling thread.
    db.setPerfLevel(PerfLevel.ENABLE_COUNT);
    PerfContext counters = db.getPerfContext();
    counters.reset();
    byte[] head = new byte[CellFormat.STAMP_BYTES + StateHeader.MAX_BYTES];
    try (Slice bound = new Slice(above);
        ReadOptions options =
            new ReadOptions()
                .setSnapshot(snapshot)
                .setFillCache(false)
                .setIterateUpperBound(bound)
                .setMaxSkippableInternalKeys(limit);
        RocksIterator entries = db.newIterator(options)) {
      for (entries.seek(first);
          entries.isValid() && page.add(at(entries, head, scan));
          entries.next()) {
        // RocksDB's limit holds for each step alone, and a page takes a thousand steps.
        if (limit != NO_LIMIT && counters.getInternalDeleteSkippedCount() > limit) {
          return new Result(null, counters.getInternalDeleteSkippedCount());
        }
      }
      return new Result(
          gaveUp(entries) ? null : page.build(), counters.getInternalDeleteSkippedCount());
    }
  }

  private static ScanEntry at(RocksIterator entries, byte[] head, ScanRequest scan) {
    int size = entries.value(head);
    byte[] value = size > head.length && scan.wholeValues() ? entries.value() : head;
    Cell cell = CellFormat.cell(value, Math.min(size, value.length));
    return new ScanEntry(CellFormat.nameOf(entries.key()), cell, size - CellFormat.STAMP_BYTES);
  }

  private static boolean gaveUp(RocksIterator entries) throws RocksDBException {
    try {
      entries.status();
      return false;
    } catch (RocksDBException e) {
      if (e.getStatus() != null && e.getStatus().getCode() == Status.Code.Incomplete) {
        return true;
      }
      throw e;
    }
  }
}
