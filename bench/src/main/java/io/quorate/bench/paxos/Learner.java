package io.quorate.bench.paxos;

import io.quorate.bench.paxos.wire.Command;
import io.quorate.bench.paxos.wire.Item;
import io.quorate.bench.paxos.wire.Result;
import io.quorate.bench.paxos.wire.Row;
import io.quorate.bench.paxos.wire.Vote;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The Paxos learner of one member. It applies chosen slots to the state machine, writes a
 * checkpoint now and then, and truncates the log behind the checkpoint.
 */
final class Learner {
  /** How much more log than usual is kept for a follower that is known to need it. */
  private static final int LAGGING_FOLLOWER_FACTOR = 4;

  private final MemberContext context;
  private final Disk disk;
  private final GroupCommitWriter writer;
  private final Supplier<Map<ItemName, Item>> caches;
  private final VoteLog log;
  private StateMachine stateMachine;
  private long bytesToCheckpoint;
  private boolean saving;
  private long firstNeededSlot = Long.MAX_VALUE;

  /**
   * Loads the last checkpoint, and the log after it.
   *
   * @param caches makes empty maps, which may drop any entry at any time
   */
  Learner(
      MemberContext context,
      Disk disk,
      GroupCommitWriter writer,
      Supplier<Map<ItemName, Item>> caches) {
    this.context = context;
    this.disk = disk;
    this.writer = writer;
    this.caches = caches;
    this.stateMachine =
        new StateMachine(
            disk, KeyLayout.StateArea.active(disk), caches.get(), context.settings().sessions());
    this.log = new VoteLog(disk, writer, stateMachine.applied());
    planCheckpoint();
  }

  VoteLog log() {
    return log;
  }

  long applied() {
    return stateMachine.applied();
  }

  Result read(Command command) {
    return stateMachine.read(command);
  }

  /** Applies all slots up to {@code chosen}. The log must hold the chosen value of each. */
  void learn(long chosen, StateMachine.ResultListener listener) {
    while (applied() < chosen) {
      Vote vote = log.get(applied() + 1);
      stateMachine.applyNext(vote.getValue(), listener);
      bytesToCheckpoint -= VoteLog.weight(vote);
    }
    if (bytesToCheckpoint < 0 && !saving) {
      checkpoint();
    }
  }

  /** Asks to keep the log from this slot on, as far as there is room. */
  void keepFrom(long slot) {
    firstNeededSlot = slot;
  }

  /** The last checkpoint's rows. The log holds every slot after it. */
  Disk.Cursor snapshot() {
    return disk.scan(stateMachine.area().all());
  }

  void clearStagedSnapshot() {
    writer.erase(stateMachine.area().other().all());
  }

  void stageSnapshotRow(Row row) {
    writer.put(stateMachine.area().other().rebase(row.getKey()), row.getValue());
  }

  /**
   * Switches to the staged snapshot, unless this member has already applied as many slots. The
   * snapshot must be complete and durable.
   */
  void installSnapshot() {
    StateMachine staged =
        new StateMachine(
            disk, stateMachine.area().other(), caches.get(), context.settings().sessions());
    if (staged.applied() > applied()) {
      stateMachine = staged;
      staged.area().activate(writer);
      log.skipThrough(applied());
    }
    clearStagedSnapshot();
  }

  private void checkpoint() {
    long slot = applied();
    saving = true;
    stateMachine.save(writer);
    log.eraseThrough(slot);
    planCheckpoint();
    writer.afterSync(
        () -> {
          saving = false;
          long kept = context.settings().keptLogBytes();
          log.trim(Math.min(slot, firstNeededSlot - 1), kept);
          log.trim(slot, LAGGING_FOLLOWER_FACTOR * kept);
        });
  }

  /**
   * Picks the distance to the next checkpoint at random, so that members seldom write theirs at the
   * same time and a majority stays quick.
   */
  private void planCheckpoint() {
    long most = context.settings().checkpointBytes();
    bytesToCheckpoint = context.loop().random().nextLong(most / 2, most);
  }
}
