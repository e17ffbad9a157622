package io.quorate.sim.run;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.CellSnapshot;
import io.quorate.server.internal.replica.CellStore;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** A store with a planted bug: it reports each write as durable at once, and syncs it later. */
final class EarlyAckStore implements CellStore {
  private final CellStore disk;
  private final Map<CellKey, Cell> written = new HashMap<>();
  private Map<CellKey, Cell> unsynced = new HashMap<>();
  private long floor;
  private boolean syncing;

  EarlyAckStore(CellStore disk) {
    this.disk = disk;
  }

  @Override
  public Cell read(CellKey key) {
    return written.containsKey(key) ? written.get(key) : disk.read(key);
  }

  @Override
  public long floor() {
    return disk.floor();
  }

  @Override
  public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
    ScanPage.Size unlimited = new ScanPage.Size(Integer.MAX_VALUE, Long.MAX_VALUE);
    return disk.scan(
        new ScanRequest(
            scan.kind(), scan.prefix(), scan.after(), scan.last(), unlimited, scan.wholeValues()),
        synced -> then.accept(withWritten(scan, synced)));
  }

  private ScanPage withWritten(ScanRequest scan, ScanPage synced) {
    NavigableMap<String, ScanEntry> cells = new TreeMap<>();
    synced.cells().forEach(cell -> cells.put(cell.name(), cell));
    written.forEach(
        (key, cell) -> {
          if (key.kind() == scan.kind()) {
            cells.put(key.name(), new ScanEntry(key.name(), cell, 0));
          }
        });
    ScanPage.Builder page = new ScanPage.Builder(scan.size());
    for (ScanEntry cell : cells.tailMap(scan.first()).values()) {
      if (!scan.reaches(cell.name()) || (!cell.head().isEmpty() && !page.add(cell))) {
        break;
      }
    }
    return page.build();
  }

  @Override
  public void write(Map<CellKey, Cell> cells, long newFloor, Runnable onDurable) {
    floor = newFloor;
    written.putAll(cells);
    unsynced.putAll(cells);
    sync();
    onDurable.run();
  }

  private void sync() {
    if (!syncing && !unsynced.isEmpty()) {
      syncing = true;
      Map<CellKey, Cell> batch = unsynced;
      unsynced = new HashMap<>();
      disk.write(
          batch,
          floor,
          () -> {
            syncing = false;
            sync();
          });
    }
  }

  @Override
  public CellSnapshot snapshot() {
    return disk.snapshot();
  }
}
