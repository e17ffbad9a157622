package io.quorate.sim.world;

import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.CellSnapshot;
import io.quorate.server.internal.replica.CellStore;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * A simulated disk. A crash keeps the node's identity and the synced cells, and usually loses a
 * write that was still syncing.
 */
public final class SimDisk {
  private final Timeline timeline;
  private final SimConditions conditions;
  private final NavigableMap<CellKey, Cell> durable =
      new TreeMap<>(
          Comparator.comparing(CellKey::kind).thenComparing(CellKey::name, Strings.BYTE_ORDER));
  private Map<CellKey, Cell> unsynced = Map.of();
  private long floor;
  private long unsyncedFloor;
  private boolean syncing;
  private int syncs;
  private int prefixScans;
  private int snapshots;
  NodeInfo identity;

  SimDisk(Timeline timeline, SimConditions conditions, NodeInfo identity) {
    this.timeline = timeline;
    this.conditions = conditions;
    this.identity = identity;
  }

  public Cell durable(CellKey key) {
    return durable.getOrDefault(key, Cell.EMPTY);
  }

  /** The cell including unsynced writes, as the operating system's cache would have it. */
  public Cell latest(CellKey key) {
    return unsynced.getOrDefault(key, durable(key));
  }

  /** The cells that are on disk. */
  public Set<CellKey> keys() {
    return durable.keySet();
  }

  public long floor() {
    return floor;
  }

  public NodeInfo identity() {
    return identity;
  }

  public boolean isSyncing() {
    return syncing;
  }

  public int syncs() {
    return syncs;
  }

  /** How many scans have had a prefix. The scans of the node's own background tasks have none. */
  public int prefixScans() {
    return prefixScans;
  }

  /** How many snapshots have not been released. */
  public int snapshots() {
    return snapshots;
  }

  /** Takes effect when the node next starts. */
  public void setFloor(long floor) {
    this.floor = floor;
  }

  /**
   * Loses the cells and keeps the identity. A real node would notice this, so only a planted bug
   * does it.
   */
  public void loseCells() {
    durable.clear();
  }

  CellStore openFor(SimProcess process) {
    // A batch is one record of the log, so a crash keeps all of it or, more often, none.
    process.onKill(() -> endSync(timeline.chance(0.2)));
    return new CellStore() {
      @Override
      public Cell read(CellKey key) {
        return durable(key);
      }

      @Override
      public long floor() {
        return floor;
      }

      @Override
      public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
        prefixScans += scan.prefix().isEmpty() ? 0 : 1;
        return scanOf(durable, scan, then);
      }

      @Override
      public CellSnapshot snapshot() {

        NavigableMap<CellKey, Cell> copy = new TreeMap<>(durable);
        snapshots++;
        Cancellable onKill = process.onKill(() -> snapshots--);
        return new CellSnapshot() {
          @Override
          public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
            return scanOf(copy, scan, then);
          }

          @Override
          public void release() {
            onKill.cancel();
            snapshots--;
          }
        };
      }

      private Cancellable scanOf(
          NavigableMap<CellKey, Cell> cells, ScanRequest scan, Consumer<ScanPage> then) {
        ScanPage page = pageFor(cells, scan);
        if (conditions.slowScans > 0 && timeline.chance(conditions.slowScans)) {
          return process.schedule(
              timeline.logUniform(conditions.minScanNanos, conditions.maxScanNanos),
              () -> then.accept(page));
        }
        then.accept(page);
        return Cancellable.NOTHING;
      }

      @Override
      public void write(Map<CellKey, Cell> cells, long newFloor, Runnable onDurable) {
        if (isSyncing()) {
          throw new AssertionError("two writes at a time");
        }
        unsynced = cells;
        unsyncedFloor = newFloor;
        syncing = true;
        syncs++;
        process.schedule(
            timeline.logUniform(conditions.minSyncNanos, conditions.maxSyncNanos),
            () -> {
              endSync(true);
              onDurable.run();
            });
      }
    };
  }

  private static ScanPage pageFor(NavigableMap<CellKey, Cell> cells, ScanRequest scan) {
    ScanPage.Builder page = new ScanPage.Builder(scan.size());
    for (var entry : cells.tailMap(new CellKey(scan.kind(), scan.first())).entrySet()) {
      String name = entry.getKey().name();
      Cell cell = entry.getValue();
      if (entry.getKey().kind() != scan.kind()
          || !scan.reaches(name)
          || !page.add(new ScanEntry(name, cell, cell.value().length))) {
        break;
      }
    }
    return page.build();
  }

  private void endSync(boolean kept) {
    if (kept && syncing) {
      unsynced.forEach(
          (key, cell) -> durable.compute(key, (same, old) -> cell.isEmpty() ? null : cell));
      floor = unsyncedFloor;
    }
    syncing = false;
    unsynced = Map.of();
  }
}
