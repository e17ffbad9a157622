package io.quorate.sim.world;

import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.proto.internal.ReplicaProto.NodeInfo;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Store;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** What a node keeps across a crash: its identity, and the cells that were synced. */
public final class SimDisk {
  private final Timeline timeline;
  private final Weather weather;
  private final Map<CellKey, Cell> durable = new HashMap<>();
  private Map<CellKey, Cell> unsynced = Map.of();
  private long floor;
  private int syncs;
  NodeInfo identity;

  SimDisk(Timeline timeline, Weather weather, NodeInfo identity) {
    this.timeline = timeline;
    this.weather = weather;
    this.identity = identity;
  }

  public Cell durable(CellKey key) {
    return durable.getOrDefault(key, Cell.EMPTY);
  }

  /** The cell as the operating system's cache has it. */
  public Cell latest(CellKey key) {
    return unsynced.getOrDefault(key, durable(key));
  }

  public boolean isSyncing() {
    return !unsynced.isEmpty();
  }

  public int syncs() {
    return syncs;
  }

  /** Takes effect when the node next starts. */
  public void setFloor(long floor) {
    this.floor = floor;
  }

  /** Loses the cells and keeps the identity, which no real failure may do unnoticed. */
  public void loseCells() {
    durable.clear();
  }

  Store openFor(SimProcess process) {
    // A batch is one record of the log, so a crash keeps all of it or, more often, none.
    process.onKill(() -> endSync(timeline.chance(0.2)));
    return new Store() {
      @Override
      public Cell read(CellKey key) {
        return durable(key);
      }

      @Override
      public long floor() {
        return floor;
      }

      @Override
      public void scanProposals(String first, ProposalVisitor visitor) {
        NavigableMap<String, Cell> proposals = new TreeMap<>(Text.BYTE_ORDER);
        durable.forEach(
            (key, cell) -> {
              if (key.kind() == CellKind.PROPOSAL) {
                proposals.put(key.name(), cell);
              }
            });
        for (Map.Entry<String, Cell> entry : proposals.tailMap(first).entrySet()) {
          if (!visitor.visit(entry.getKey(), entry.getValue().value().length)) {
            return;
          }
        }
      }

      @Override
      public void write(Map<CellKey, Cell> cells, Runnable onDurable) {
        if (isSyncing()) {
          throw new AssertionError("two writes at a time");
        }
        unsynced = cells;
        syncs++;
        process.schedule(
            timeline.between(weather.minSyncNanos, weather.maxSyncNanos),
            () -> {
              endSync(true);
              onDurable.run();
            });
      }
    };
  }

  private void endSync(boolean kept) {
    if (kept) {
      durable.putAll(unsynced);
    }
    unsynced = Map.of();
  }
}
