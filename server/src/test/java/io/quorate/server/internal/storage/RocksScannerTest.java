package io.quorate.server.internal.storage;

import static io.quorate.construction.internal.cell.CellKind.MEMORY;
import static io.quorate.construction.internal.cell.CellKind.PROPOSAL;
import static io.quorate.construction.internal.cell.CellKind.RACE;
import static org.assertj.core.api.Assertions.assertThat;

import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;

/** The work of a scan, by RocksDB's own count of the deleted keys that it steps over. */
class RocksScannerTest {
  private static final ScanPage.Size PAGE = new ScanPage.Size(1024, 2 << 20);
  private static final int DELETED = 20_000;
  private static final int LIMIT = RocksCellStore.MAX_SKIPPED;

  private final RocksSettings settings = new RocksSettings();
  private RocksDB db;

  @BeforeEach
  void open(@TempDir Path directory) throws RocksDBException {
    db = RocksDB.open(settings.options().setCreateIfMissing(true), directory.toString());
  }

  @AfterEach
  void close() {
    db.close();
    settings.close();
  }

  @Test
  void deletedKeysBehindTheRangeCostNothing() throws RocksDBException {
    put(PROPOSAL, "a/1");
    deleteMany(Integer.MAX_VALUE);

    for (ScanRequest scan :
        List.of(
            ScanRequest.withPrefix(PROPOSAL, "b/", "", PAGE),
            ScanRequest.withPrefix(PROPOSAL, "a/", "", PAGE),
            ScanRequest.between(PROPOSAL, "", "c", PAGE),
            ScanRequest.between(MEMORY, "", "", PAGE))) {
      assertThat(RocksScanner.read(db, null, scan, RocksScanner.NO_LIMIT).skipped()).isZero();
    }
  }

  @Test
  void scanGivesUpOnOneLongRunOfDeletedKeys() throws RocksDBException {
    deleteMany(Integer.MAX_VALUE);
    assertGivesUpEarly(0);
  }

  @Test
  void scanGivesUpOnManyShortRuns() throws RocksDBException {
    deleteMany(100);
    assertGivesUpEarly(DELETED / 100);
  }

  @Test
  void boundsLeaveOutExactlyWhatIsOutsideTheRange() throws RocksDBException {
    List<String> names =
        Stream.of("a", "a\0", "a\0\0", "a/", "a\u007f", "b", "é", "éa", "ê", "\uffff", "😀")
            .sorted(Strings.BYTE_ORDER)
            .toList();
    for (String name : names) {
      put(PROPOSAL, name);
      put(RACE, name);
    }

    List<String> bounds = Stream.concat(Stream.of(""), names.stream()).toList();
    for (String prefix : bounds) {
      for (String after : bounds) {
        for (String last : bounds) {
          ScanRequest scan = new ScanRequest(PROPOSAL, prefix, after, last, PAGE, false);
          assertThat(RocksScanner.read(db, null, scan, LIMIT).page().cells())
              .map(ScanEntry::name)
              .isEqualTo(
                  names.stream()
                      .filter(
                          name -> Strings.BYTE_ORDER.compare(name, after) > 0 && scan.reaches(name))
                      .toList());
        }
      }
    }
  }

  private void assertGivesUpEarly(int live) throws RocksDBException {
    ScanRequest scan = ScanRequest.withPrefix(PROPOSAL, "gone/", "", PAGE);

    RocksScanner.Result limited = RocksScanner.read(db, null, scan, LIMIT);
    assertThat(limited.page()).isNull();
    assertThat(limited.skipped()).isBetween(1L, 2L * LIMIT + 2);

    RocksScanner.Result whole = RocksScanner.read(db, null, scan, RocksScanner.NO_LIMIT);
    assertThat(whole.page().cells()).hasSize(live);
    assertThat(whole.skipped()).isEqualTo(DELETED - live);
  }

  private void deleteMany(int liveEvery) throws RocksDBException {
    try (WriteBatch batch = new WriteBatch()) {
      for (int i = 1; i <= DELETED; i++) {
        String name = "gone/" + (100_000 + i);
        if (i % liveEvery == 0) {
          put(PROPOSAL, name);
        } else {
          batch.delete(CellFormat.key(new CellKey(PROPOSAL, name)));
        }
      }
      db.write(settings.synced(), batch);
    }
  }

  private void put(CellKind kind, String name) throws RocksDBException {
    db.put(
        CellFormat.key(new CellKey(kind, name)), CellFormat.value(Cell.race(new Ticket(1, 1, 1))));
  }
}
