package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Item;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Row;
import io.quorate.bench.paxos.wire.Vote;
import java.util.Map;
import java.util.function.Supplier;

/** Applies chosen slots, saves the state now and then, and truncates the log behind it. */
final class Learner {
  /** How much more log than usual is kept for a follower that is known to need it. */
  private static final int STRETCH = 4;

  private final Seat seat;
  private final Disk disk;
  private final Journal journal;
  private final Supplier<Map<Name, Item>> caches;
  private final Log log;
  private Machine machine;
  private long bytesToCheckpoint;
  private boolean saving;
  private long needed = Long.MAX_VALUE;

  /**
   * Loads the last checkpoint, and the log after it.
   *
   * @param caches makes empty maps, which may drop any entry at any time
   */
  Learner(Seat seat, Disk disk, Journal journal, Supplier<Map<Name, Item>> caches) {
    this.seat = seat;
    this.disk = disk;
    this.journal = journal;
    this.caches = caches;
    this.machine =
        new Machine(disk, Layout.Shelf.inUse(disk), caches.get(), seat.tuning().sessions());
    this.log = new Log(disk, journal, machine.applied());
    planCheckpoint();
  }

  Log log() {
    return log;
  }

  long applied() {
    return machine.applied();
  }

  Result read(Command command) {
    return machine.read(command);
  }

  /** The log must hold the chosen value of every slot up to this one. */
  void learn(long chosen, Machine.Audience audience) {
    while (applied() < chosen) {
      Vote vote = log.get(applied() + 1);
      machine.applyNext(vote.getValue(), audience);
      bytesToCheckpoint -= Log.weight(vote);
    }
    if (bytesToCheckpoint < 0 && !saving) {
      checkpoint();
    }
  }

  /** Asks to keep the log from this slot on, as far as there is room. */
  void keepFrom(long slot) {
    needed = slot;
  }

  /** The last checkpoint's rows. The log holds every slot after it. */
  Disk.Cursor snapshot() {
    return disk.scan(machine.shelf().all());
  }

  void clearStage() {
    journal.erase(machine.shelf().other().all());
  }

  void stage(Row row) {
    journal.put(machine.shelf().other().adopt(row.getKey()), row.getValue());
  }

  /** Goes over to the staged snapshot, which must be whole and durable, unless it is old news. */
  void install() {
    Machine staged =
        new Machine(disk, machine.shelf().other(), caches.get(), seat.tuning().sessions());
    if (staged.applied() > applied()) {
      machine = staged;
      staged.shelf().use(journal);
      log.skipThrough(applied());
    }
    clearStage();
  }

  private void checkpoint() {
    long slot = applied();
    saving = true;
    machine.save(journal);
    log.eraseThrough(slot);
    planCheckpoint();
    journal.afterSync(
        () -> {
          saving = false;
          long kept = seat.tuning().keptLogBytes();
          log.trim(Math.min(slot, needed - 1), kept);
          log.trim(slot, STRETCH * kept);
        });
  }

  /** At random, so that members seldom save at once and a majority stays quick. */
  private void planCheckpoint() {
    long most = seat.tuning().checkpointBytes();
    bytesToCheckpoint = seat.loop().random().nextLong(most / 2, most);
  }
}
