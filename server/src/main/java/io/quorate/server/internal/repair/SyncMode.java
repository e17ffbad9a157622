package io.quorate.server.internal.repair;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.server.internal.replica.CellKey;
import io.quorate.server.internal.replica.Replica;
import java.util.List;

/** Which of another member's cells a {@link PeerSync} takes, and how it stores them. */
sealed interface SyncMode {
  Replica replica();

  List<CellKind> kinds();

  void store(CellKey key, Cell cell, Runnable then);

  default void onPeerFloor(long floor) {}

  /**
   * For one of the next members in a joint epoch. It takes everything, races and floors included,
   * because it has to keep the old members' promises.
   */
  record JointCopy(Replica replica) implements SyncMode {
    @Override
    public List<CellKind> kinds() {
      return List.of(CellKind.PROPOSAL, CellKind.RACE, CellKind.REGISTER, CellKind.MEMORY);
    }

    @Override
    public void store(CellKey key, Cell cell, Runnable then) {
      replica.copy(key, cell, then);
    }

    @Override
    public void onPeerFloor(long floor) {
      replica.raiseFloor(floor, () -> {});
    }
  }

  /**
   * For a member that has missed writes. It needs no races, because it promised nothing in those
   * that it missed.
   */
  record Repair(Replica replica, BackgroundCalls calls) implements SyncMode {

    @Override
    public List<CellKind> kinds() {
      return List.of(CellKind.PROPOSAL, CellKind.REGISTER, CellKind.MEMORY);
    }

    /**
     * A proposal below the floor may be of a purged object. Only a majority can tell, so the object
     * is committed again under a new ticket, and not copied.
     */
    @Override
    public void store(CellKey key, Cell cell, Runnable then) {
      if (!replica.isBelowFloor(key, cell)) {
        replica.repair(key, cell, then);
        return;
      }
      StateHeader header = StateHeader.of(cell);
      if (header == null || header.isCollectableTombstone()) {
        then.run();
      } else {
        calls.refresh(key.name(), then);
      }
    }
  }
}
