package io.quorate.sim.run;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Store;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/** A disk that reports each write at once, and syncs behind the replica's back. */
final class EagerStore implements Store {
  private final Store disk;
  private final Map<CellKey, Cell> written = new HashMap<>();
  private Map<CellKey, Cell> unsynced = new HashMap<>();
  private boolean syncing;

  EagerStore(Store disk) {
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
  public void scanProposals(String first, ProposalVisitor visitor) {
    NavigableSet<String> names = new TreeSet<>();
    disk.scanProposals(first, (name, bytes) -> names.add(name));
    written.keySet().stream()
        .filter(key -> key.kind() == CellKind.PROPOSAL)
        .forEach(key -> names.add(key.name()));
    for (String name : names.tailSet(first)) {
      if (!visitor.visit(name, 0)) {
        return;
      }
    }
  }

  @Override
  public void write(Map<CellKey, Cell> cells, Runnable onDurable) {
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
          () -> {
            syncing = false;
            sync();
          });
    }
  }
}
