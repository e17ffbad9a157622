package io.quorate.server.internal.storage;

import static java.util.concurrent.TimeUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompactorTest {
  private static final int MIB = 1 << 20;
  private static final long LATER = HOURS.toNanos(1);

  @TempDir Path directory;

  @Test
  void garbageIsCompactedOnceThereIsEnoughAndAfterARest() {
    try (RocksCellStore cells = RocksCellStore.open(directory, true)) {
      write(cells, 0, 24, MIB);
      assertThat(cells.compactIfDue(0)).isFalse();

      delete(cells, 0, 4);
      cells.countGarbage(4 * MIB);
      assertThat(cells.compactIfDue(0)).isTrue();
      assertThat(tableBytes()).isBetween(20L * MIB, 21L * MIB);

      delete(cells, 4, 5);
      cells.countGarbage(MIB);
      assertThat(cells.compactIfDue(LATER)).as("for a twentieth of the tables").isFalse();

      delete(cells, 5, 24);
      cells.countGarbage(19 * MIB);
      assertThat(cells.compactIfDue(1)).as("without a rest").isFalse();
      assertThat(cells.compactIfDue(LATER)).isTrue();
      assertThat(tableBytes()).isLessThan(MIB);
    }
    // The proof that no batch is missing has come through the compactions.
    RocksCellStore.open(directory, false).close();
  }

  @Test
  void whatWasDeletedBeforeARestartIsCompactedAfterIt() {
    try (RocksCellStore cells = RocksCellStore.open(directory, true)) {
      write(cells, 0, 4, MIB);
    }
    try (RocksCellStore cells = RocksCellStore.open(directory, false)) {
      assertThat(cells.compactIfDue(0)).as("with nothing deleted").isFalse();
      delete(cells, 0, 4);
    }
    try (RocksCellStore cells = RocksCellStore.open(directory, false)) {
      assertThat(tableBytes()).isGreaterThan(4 * MIB);
      assertThat(cells.compactIfDue(0)).isTrue();
      assertThat(tableBytes()).isLessThan(MIB);
    }
  }

  @Test
  void slowScanBringsOnTheCompactionThatMakesItQuick() {
    ScanRequest scan = ScanRequest.between(CellKind.PROPOSAL, "", "", new ScanPage.Size(10, MIB));
    try (RocksCellStore cells = RocksCellStore.open(directory, true)) {
      delete(cells, 0, 20_000);
      assertThat(cells.tryScan(scan)).isNull();

      assertThat(cells.scanToEnd(scan).cells()).isEmpty();
      assertThat(cells.compactIfDue(0)).isTrue();
      assertThat(cells.tryScan(scan)).isNotNull();
    }
  }

  @Test
  void compactionCanBeCancelledSoThatANodeStopsSoon() {
    try (RocksCellStore cells = RocksCellStore.open(directory, true)) {
      write(cells, 0, 2, MIB);
      cells.countGarbage(2 * MIB);
      cells.cancelCompaction();

      assertThatThrownBy(() -> cells.compactIfDue(0)).hasMessageContaining("cannot compact");
    }
  }

  private static void write(RocksCellStore cells, int from, int to, int bytes) {
    for (int i = from; i < to; i++) {
      byte[] value = new byte[bytes];
      new Random(i).nextBytes(value);
      cells.write(Map.of(key(i), new Cell(new Stamp(new Ticket(1, 1, 1), 1), value)), 0);
    }
  }

  private static void delete(RocksCellStore cells, int from, int to) {
    Map<CellKey, Cell> batch = new HashMap<>();
    for (int i = from; i < to; i++) {
      batch.put(key(i), Cell.EMPTY);
    }
    cells.write(batch, 0);
  }

  private static CellKey key(int number) {
    return new CellKey(CellKind.PROPOSAL, "key/" + number);
  }

  private long tableBytes() {
    File[] tables =
        RocksCellStore.pathIn(directory)
            .toFile()
            .listFiles((folder, name) -> name.endsWith(".sst"));
    return Arrays.stream(tables).mapToLong(File::length).sum();
  }
}
