package io.quorate.server.internal.replica;

import static java.util.Objects.requireNonNullElse;

import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Stamp;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Performs exchanges on cells, in the part of a Paxos acceptor. An exchange has two kinds of step:
 * read a cell, and write a cell if the new stamp is higher. The replica never looks into a cell's
 * value.
 *
 * <p>No reply depends on anything that a crash could take back. It waits for the sync of every cell
 * that the exchange wrote, read, or lost to. One sync covers all writes that arrived while the one
 * before it ran.
 *
 * <p>The cells of a deleted object are purged in the end, and one number stands in for them all:
 * the floor. An object without a proposal behaves as if its race had reached the floor, so a
 * delayed write cannot bring it back.
 */
public final class Replica {
  /** About what a store needs for a cell's stamp and its own bookkeeping. */
  private static final int CELL_OVERHEAD_BYTES = 48;

  /** Cells that go to disk together, and the replies that wait for them. */
  private static final class SyncBatch {
    final Map<CellKey, Cell> cells = new LinkedHashMap<>();
    final List<Runnable> replies = new ArrayList<>();
  }

  private final EventLoop loop;
  private final CellStore store;
  private final BiConsumer<CellKey, Cell> onStored;

  private final CoalescedTask syncTask;
  private final PurgeLog purges;

  /**
   * Invariant: it holds durable cells only. An entry is outdated while {@link #next} or {@link
   * #running} has the same cell, so those are asked first.
   */
  private final Map<String, CachedCells> cache;

  /**
   * Invariant: it never falls, and is at least {@link #durableFloor}. Replies may use it before it
   * is durable, because a floor that is too high only makes proposers lose.
   */
  private long floor;

  private long durableFloor;

  /** Collects writes until the disk is free. */
  private SyncBatch next = new SyncBatch();

  /** The batch that is on its way to the disk. Invariant: there is one at most. */
  private @Nullable SyncBatch running;

  /** The latest sync that the exchange being performed depends on. */
  private @Nullable SyncBatch dependsOn;

  /** Set during a hold, in which no sync starts. */
  private @Nullable Consumer<CellSnapshot> holder;

  /**
   * Opens a replica.
   *
   * @param cache may drop any entry at any time
   * @param onStored is given each cell once it is on disk, and a purged one as empty
   */
  public Replica(
      EventLoop loop,
      CellStore store,
      Map<String, CachedCells> cache,
      BiConsumer<CellKey, Cell> onStored) {
    this.loop = loop;
    this.store = store;
    this.cache = cache;
    this.onStored = onStored;

    this.syncTask = new CoalescedTask(loop, this::sync);
    this.purges = new PurgeLog(() -> loop.random().nextLong());
    this.floor = store.floor();
    this.durableFloor = floor;
  }

  /**
   * Performs the steps in order, and passes on the reply once it is safe to send. That is within
   * this call if nothing has to reach the disk first.
   *
   * @return the reply, so that the caller can count its size. It must not be sent yet.
   */
  public Reply perform(Exchange exchange, Consumer<Reply> then) {
    begin();
    List<Cell> found = new ArrayList<>(2);
    for (Step step : exchange.steps()) {
      CellKey key = new CellKey(step.kind(), exchange.name());
      if (step instanceof Step.Write write) {
        write(key, write.cell());
      } else {
        found.add(read(key));
      }
    }
    Reply reply = new Reply(found, floor);
    if (dependsOn == null) {
      then.accept(reply);
    } else {
      dependsOn.replies.add(() -> then.accept(reply));
    }
    return reply;
  }

  public PurgeLog purges() {
    return purges;
  }

  public long floor() {
    return floor;
  }

  /** The cell as it is on disk or about to be. Looking at it does not bring it into the cache. */
  public Cell peek(CellKey key) {
    Cell cell = unsynced(key);
    cell = cell != null ? cell : cached(key);
    return cell != null ? cell : store.read(key);
  }

  /**
   * Whether somebody may have entered the object's race above this ticket. A race that is not yet
   * durable counts too, which only makes a reader look again.
   */
  public boolean isOvertaken(String name, Ticket ticket) {
    Cell race = peek(new CellKey(CellKind.RACE, name));
    return race.ticket().isAbove(ticket)
        || (ticket.round() < floor
            && race.isEmpty()
            && peek(new CellKey(CellKind.PROPOSAL, name)).isEmpty());
  }

  /** See {@link CellStore#scan}. */
  public Cancellable scan(ScanRequest scan, Consumer<ScanPage> then) {
    return store.scan(scan, then);
  }

  public ScanPage singleCellPage(CellKind kind, String name) {
    Cell cell = peek(new CellKey(kind, name));
    return new ScanPage(
        cell.isEmpty() ? List.of() : List.of(new ScanEntry(name, cell, cell.value().length)),
        false);
  }

  /**
   * Whether a write of this cell would be dropped, because its object may have been purged here.
   */
  public boolean isBelowFloor(CellKey key, Cell cell) {
    boolean ofObject = key.kind() == CellKind.RACE || key.kind() == CellKind.PROPOSAL;
    return ofObject && floorApplies(key.name(), cell);
  }

  /** Takes another replica's cell as if its write had arrived late, which is always safe. */
  public void repair(CellKey key, Cell cell, Runnable onDurable) {
    begin();
    write(key, cell);
    whenDurable(onDurable);
  }

  /**
   * Takes an old member's cell even if it is below the floor. That is safe only in a joint epoch,
   * where nothing is purged: the old member has the object's tombstone, or something later.
   */
  public void copy(CellKey key, Cell cell, Runnable onDurable) {
    begin();
    keepHigher(key, cell);
    if (key.kind() == CellKind.PROPOSAL) {
      // Once there is a proposal, the floor does not apply to this object. So the race has to be
      // stored, and a race that was purged was at most as high as this ticket.
      keepHigher(new CellKey(CellKind.RACE, key.name()), Cell.race(cell.ticket()));
    }
    whenDurable(onDurable);
  }

  /**
   * Deletes an object's cells and raises the floor above them, unless something has happened since
   * the given tombstone. Both share one sync, so a crash cannot keep the deletion alone.
   */
  public void purge(String name, Stamp tombstone, Runnable onDurable) {
    begin();
    CellKey proposal = new CellKey(CellKind.PROPOSAL, name);
    CellKey race = new CellKey(CellKind.RACE, name);
    Cell stored = current(proposal);
    if (!stored.isEmpty()
        && stored.stamp().equals(tombstone)
        && !current(race).ticket().isAbove(tombstone.ticket())) {
      floor = Math.max(floor, tombstone.ticket().round() + 1);
      store.countGarbage(stored.value().length + 2L * (name.length() + CELL_OVERHEAD_BYTES));
      put(proposal, Cell.EMPTY);
      put(race, Cell.EMPTY);
      purges.add(name);
    }
    whenDurable(onDurable);
  }

  public void raiseFloor(long round, Runnable onDurable) {
    begin();
    floor = Math.max(floor, round);
    if (floor > durableFloor) {
      dependsOn = next;
      syncSoon();
    }
    whenDurable(onDurable);
  }

  /**
   * Starts no sync until {@link #endHold}, and passes on a snapshot once the present sync has
   * ended. Replies rest only on what is on disk, so until then none shows anything that the
   * snapshot lacks. Reads of cells that nobody is writing go on, and so do the probes of helpers.
   */
  public void hold(Consumer<CellSnapshot> then) {
    Invariant.check(holder == null, "a replica has one hold at a time");
    holder = then;
    if (running == null) {
      then.accept(store.snapshot());
    }
  }

  /** Syncs at once, so that writes make progress between any two holds. */
  public void endHold() {
    holder = null;
    sync();
  }

  /** Starts a piece of work, which so far depends on no sync. */
  private void begin() {
    loop.checkInLoop();
    dependsOn = null;
  }

  private void whenDurable(Runnable then) {
    if (dependsOn == null) {
      then.run();
    } else {
      dependsOn.replies.add(then);
    }
  }

  private Cell read(CellKey key) {
    Cell cell = current(key);
    return key.kind() == CellKind.RACE && floorApplies(key.name(), cell) ? raceAtFloor() : cell;
  }

  private void write(CellKey key, Cell offered) {
    if (offered.isEmpty() || isBelowFloor(key, offered)) {
      // A delayed write below the floor could bring a purged object back.
      return;
    }
    if (floor > 0 && key.kind() == CellKind.PROPOSAL && current(key).isEmpty()) {
      // The floor stops applying with this proposal, and the race must not seem to fall.
      keepHigher(new CellKey(CellKind.RACE, key.name()), raceAtFloor());
    }
    keepHigher(key, offered);
  }

  /** An object without a proposal may have been purged, with a race as high as the floor. */
  private boolean floorApplies(String name, Cell cell) {
    return cell.ticket().round() < floor && current(new CellKey(CellKind.PROPOSAL, name)).isEmpty();
  }

  private void keepHigher(CellKey key, Cell offered) {
    Cell stored = current(key);
    if (offered.stamp().isAbove(stored.stamp())) {
      // Only shrinkage counts. New bytes of the same size cause the store's usual compactions.
      store.countGarbage(Math.max(0, stored.value().length - offered.value().length));
      put(key, offered);
    }
  }

  private void put(CellKey key, Cell cell) {
    next.cells.put(key, cell);
    dependsOn = next;
    syncSoon();
  }

  private @Nullable Cell unsynced(CellKey key) {
    Cell cell = next.cells.get(key);
    return cell != null || running == null ? cell : running.cells.get(key);
  }

  /** The latest cell. If it is not yet durable, the present work comes to depend on its sync. */
  private Cell current(CellKey key) {
    Cell cell = next.cells.get(key);
    if (cell != null) {
      dependsOn = next;
      return cell;
    }
    cell = running == null ? null : running.cells.get(key);
    if (cell != null) {
      dependsOn = dependsOn == null ? running : dependsOn;
      return cell;
    }
    cell = cached(key);
    if (cell == null) {
      cell = store.read(key);
      remember(key, cell);
    }
    return cell;
  }

  private @Nullable Cell cached(CellKey key) {
    CachedCells cells = cache.get(key.name());
    return cells == null ? null : cells.get(key.kind());
  }

  private void remember(CellKey key, Cell cell) {
    CachedCells cells = requireNonNullElse(cache.get(key.name()), CachedCells.NONE);
    cache.put(key.name(), cells.with(key.kind(), cell));
  }

  private Cell raceAtFloor() {
    return Cell.race(new Ticket(floor, 0, 0));
  }

  /** Waits for the end of the loop's turn, so that all messages read in it share the sync. */
  private void syncSoon() {
    if (running == null) {
      syncTask.request();
    }
  }

  private void sync() {
    if (running != null || holder != null || (next.cells.isEmpty() && next.replies.isEmpty())) {
      return;
    }
    SyncBatch sync = next;
    next = new SyncBatch();
    running = sync;
    long written = floor;
    store.write(sync.cells, written, () -> onSynced(sync, written));
  }

  private void onSynced(SyncBatch sync, long writtenFloor) {
    loop.checkInLoop();
    Invariant.check(sync.equals(running), "the sync that ends is the one under way");
    Invariant.check(durableFloor <= writtenFloor && writtenFloor <= floor, "the floor never falls");
    durableFloor = writtenFloor;
    sync.cells.forEach(this::remember);
    running = null;
    if (holder != null) {
      holder.accept(store.snapshot());
    }
    sync();
    sync.replies.forEach(Runnable::run);
    sync.cells.forEach(onStored);
  }
}
