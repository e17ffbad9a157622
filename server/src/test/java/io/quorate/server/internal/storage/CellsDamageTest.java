package io.quorate.server.internal.storage;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.server.internal.replica.CellKey;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;

/** Damages copies of a store that is open, which are what a crash would leave. */
class CellsDamageTest {
  private interface Damage {
    void apply(Path file) throws IOException;
  }

  @TempDir Path live;
  @TempDir Path copies;
  private int written;

  @ParameterizedTest
  @ValueSource(strings = {"*.log", "*.sst", "MANIFEST-*", "CURRENT", "watermark"})
  void anyDamageIsHarmlessOrNamesTheFile(String glob) throws IOException {
    // Each opening turns the log into a table.
    for (int opening = 0; opening < 2; opening++) {
      try (RocksCellStore cells = RocksCellStore.open(live, opening == 0)) {
        write(cells, 20, 500);
      }
    }
    Path crashed;
    try (RocksCellStore cells = RocksCellStore.open(live, false)) {
      write(cells, 20, 500);
      crashed = copyOf(live);
    }
    List<Damage> damages = new ArrayList<>(List.of(Files::delete));
    for (int eighth = 0; eighth <= 8; eighth++) {
      double place = eighth / 8.0;
      damages.add(file -> flip(file, (long) (place * (Files.size(file) - 1))));
      damages.add(file -> truncate(file, (long) (place * (Files.size(file) - 1))));
    }
    int refused = 0;
    for (Damage damage : damages) {
      Path copy = copyOf(crashed);
      Path file = last(copy, glob);
      damage.apply(file);
      try {
        assertIntact(copy);
      } catch (StorageException e) {
        refused++;
        boolean nameless = glob.equals("*.log") && !Files.exists(file);
        assertThat(e).hasMessageContaining(nameless ? ".log" : file.getFileName().toString());
      }
    }
    assertThat(refused).isGreaterThan(damages.size() / 2);
  }

  @Test
  void tornEndOfRecycledLogIsRecoveredAndDamageBeforeItIsNot() throws Exception {
    try (RocksCellStore cells = openWithRecycledLog()) {
      write(cells, 3, 100_000);
      Path torn = copyOf(live);
      cells.write(Map.of(key(written), cell(written, 100_000)), 0);

      // Half of the last record lies over the records of the log's former life.
      Path log = last(torn, "*.log");
      long end = Files.mismatch(log, last(live, "*.log"));
      overwrite(log, last(live, "*.log"), end, 50_000);
      assertIntact(copyOf(torn));

      flip(log, end - 1000);
      assertRefused(torn, log.getFileName().toString());
    }
  }

  @Test
  void crashBeforeFlushNeedsBothRecycledLogs() throws Exception {
    Path crashed;
    Path older;
    try (RocksCellStore cells = openWithRecycledLog()) {
      crashed = copyOf(live);
      older = last(crashed, "*.log");
      Path kept = Files.createLink(copies.resolve("kept"), last(live, "*.log"));
      long formerSize = Files.size(kept);
      fillLog(cells, 300_000);
      assertThat(Files.size(kept)).as("old records follow its end").isEqualTo(formerSize);

      // The tables and manifest from before, with the logs and the watermark from after.
      for (Path log : files(crashed, "*.log")) {
        Files.delete(log);
      }
      Files.copy(kept, older);
      Path newer = last(live, "*.log");
      Files.copy(newer, older.resolveSibling(newer.getFileName()));
      Files.copy(live.resolve("watermark"), crashed.resolve("watermark"), REPLACE_EXISTING);
    }
    assertIntact(copyOf(crashed));
    for (Damage damage : List.<Damage>of(f -> flip(f, 1 << 20), f -> truncate(f, 0))) {
      Path copy = copyOf(crashed);
      damage.apply(copy.resolve(crashed.relativize(older)));
      assertRefused(copy, older.getFileName().toString());
    }
    Files.delete(older);
    assertRefused(crashed, ".log file is missing");
  }

  /** A log is reused only once its flush is over, so this fills logs until that has happened. */
  private RocksCellStore openWithRecycledLog() throws Exception {
    RocksCellStore cells = RocksCellStore.open(live, true);
    do {
      write(cells, 1, 40 << 20); // More than a memtable, so the next write begins a new log.
      write(cells, 1, 500);
      awaitFlush();
    } while (Files.size(last(live, "*.log")) < 40 << 20);
    return cells;
  }

  private void fillLog(RocksCellStore cells, int bytes) throws IOException {
    Path log = last(live, "*.log");
    while (last(live, "*.log").equals(log)) {
      write(cells, 1, bytes);
    }
  }

  /** Waits until the manifest has the large cell in a table, and no compaction is due. */
  private void awaitFlush() throws Exception {
    try (Options options = new Options().setMergeOperatorName(BatchCounter.MERGE_OPERATOR)) {
      while (true) {
        Thread.sleep(200);
        try (RocksDB db = RocksDB.openReadOnly(options, live.resolve("cells").toString())) {
          if (db.getLongProperty("rocksdb.cur-size-all-mem-tables") < 20 << 20
              && db.getLongProperty("rocksdb.compaction-pending") == 0) {
            return;
          }
        }
      }
    }
  }

  private void write(RocksCellStore cells, int count, int bytes) {
    for (int i = 0; i < count; i++, written++) {
      cells.write(Map.of(key(written), cell(written, bytes)), 0);
    }
  }

  private void assertIntact(Path directory) {
    try (RocksCellStore cells = RocksCellStore.open(directory, false)) {
      for (int i = 0; i < written; i++) {
        Cell cell = cells.read(key(i));
        assertThat(cell.isEmpty()).as("cell %d is lost", i).isFalse();
        assertThat(Arrays.mismatch(cell.value(), cell(i, (int) cell.stamp().lap()).value()))
            .as("where cell %d differs", i)
            .isNegative();
      }
    }
    Directories.delete(directory);
  }

  private static void assertRefused(Path directory, String naming) {
    assertThatThrownBy(() -> RocksCellStore.open(directory, false).close())
        .isInstanceOfSatisfying(StorageException.class, e -> assertThat(e.isPermanent()).isTrue())
        .hasMessageContaining(naming);
    Directories.delete(directory);
  }

  private static CellKey key(int number) {
    return new CellKey(CellKind.REGISTER, "cell " + number);
  }

  /** A large one compresses well, so that tables stay small. Its lap records its size. */
  private static Cell cell(int number, int bytes) {
    byte[] start = new byte[500];
    new Random(number).nextBytes(start);
    byte[] value = Arrays.copyOf(start, bytes);
    Arrays.fill(value, start.length, bytes, (byte) number);
    return new Cell(new Stamp(new Ticket(1, 1, number), bytes), value);
  }

  private Path copyOf(Path directory) throws IOException {
    Path copy = Files.createTempDirectory(copies, "copy").resolve("data");
    try (Stream<Path> tree = Files.walk(directory)) {
      for (Path path : tree.toList()) {
        Files.copy(path, copy.resolve(directory.relativize(path)));
      }
    }
    return copy;
  }

  private static List<Path> files(Path directory, String glob) throws IOException {
    List<Path> found = new ArrayList<>();
    for (Path in : List.of(directory, directory.resolve("cells"))) {
      try (var entries = Files.newDirectoryStream(in, glob)) {
        entries.forEach(found::add);
      }
    }
    return found.stream().sorted().toList();
  }

  private static Path last(Path directory, String glob) throws IOException {
    List<Path> found = files(directory, glob);
    return found.get(found.size() - 1);
  }

  private static void overwrite(Path file, Path from, long at, int bytes) throws IOException {
    try (var out = new RandomAccessFile(file.toFile(), "rw")) {
      out.seek(at);
      out.write(Files.readAllBytes(from), (int) at, bytes);
    }
  }

  private static void flip(Path file, long at) throws IOException {
    try (var bytes = new RandomAccessFile(file.toFile(), "rw")) {
      bytes.seek(at);
      int old = bytes.read();
      bytes.seek(at);
      bytes.write(old ^ 0x10);
    }
  }

  private static void truncate(Path file, long length) throws IOException {
    try (var bytes = new RandomAccessFile(file.toFile(), "rw")) {
      bytes.setLength(length);
    }
  }
}
