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
 * Performs exchanges on cells. It knows two steps, read and keep-the-higher, and nothing of what
 * the cells mean, beyond the floor.
 *
 * <p>No reply depends on anything that a crash could take back: it waits for the sync of whatever
 * the exchange wrote, read, or lost to. One sync covers all that arrived while the last one ran.
 */
public final class Replica {
  /** About what a store needs for a cell's stamp and its own bookkeeping. */
  private static final int CELL_OVERHEAD_BYTES = 48;

  /** Cells that go to disk together, and the replies that wait for them. */
  private static final class SyncBatch {
    final Map<CellKey, Cell> cells = new LinkedHashMap<>();
    final List<Runnable> replies = new ArrayList<>();
  }

  /** Who passes a proposal on to its heir, whose next lap can then share its sync. */
  public interface HandoffForwarder {

    /** Returns null if no heir listens. Otherwise it runs the sync a moment later. */
    @Nullable Cancellable forward(String name, Cell proposal, Runnable sync);
  }

  private final EventLoop loop;
  private final CellStore store;
  private final BiConsumer<CellKey, Cell> onStored;
  private final HandoffForwarder handoffs;
  private final CoalescedTask syncTask;

  /** Holds durable cells only. An entry may be outdated while a sync below has its cell. */
  private final Map<String, CachedCells> cache;

  /** It may be ahead of the disk's, because a floor that is too high only makes entrants lose. */
  private long floor;

  private long durableFloor;

  private SyncBatch next = new SyncBatch();
  private @Nullable SyncBatch running;

  private @Nullable Cancellable delayedSync;

  /** The latest sync that the exchange being performed depends on. */
  private @Nullable SyncBatch dependsOn;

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
      BiConsumer<CellKey, Cell> onStored,
      HandoffForwarder handoffs) {
    this.loop = loop;
    this.store = store;
    this.cache = cache;
    this.onStored = onStored;
    this.handoffs = handoffs;
    this.syncTask = new CoalescedTask(loop, this::sync);
    this.floor = store.floor();
    this.durableFloor = floor;
  }

  /**
   * Replies within this call if nothing has to reach the disk first.
   *
   * @return the reply, which the caller may weigh but not yet send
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

  public long floor() {
    return floor;
  }

  /** The cell as it is on disk or about to be. It does not count as in use. */
  public Cell peek(CellKey key) {
    Cell cell = unsynced(key);
    cell = cell != null ? cell : cached(key);
    return cell != null ? cell : store.read(key);
  }

  /** The proposal, if it is on disk and nobody has entered above it; otherwise the empty cell. */
  public Cell proposalIfCurrent(String name) {
    CellKey key = new CellKey(CellKind.PROPOSAL, name);
    Cell proposal = unsynced(key) == null ? peek(key) : Cell.EMPTY;
    Cell race = peek(new CellKey(CellKind.RACE, name));
    return race.ticket().isAbove(proposal.ticket()) ? Cell.EMPTY : proposal;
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

  /** Whether the cell is of an object that may have been forgotten here. */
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
   * Takes an old member's cell whatever the floor. That is safe in a joint epoch alone, where
   * nothing is being forgotten: the old member has a tombstone, or what came after it.
   */
  public void copy(CellKey key, Cell cell, Runnable onDurable) {
    begin();
    keepHigher(key, cell);
    if (key.kind() == CellKind.PROPOSAL) {
      // The floor no longer stands in for a race that was forgotten, which was at most this high.
      keepHigher(new CellKey(CellKind.RACE, key.name()), Cell.race(cell.ticket()));
    }
    whenDurable(onDurable);
  }

  /** The floor and the deletion share one sync, so a crash cannot keep the deletion alone. */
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
      return; // A straggler could bring a forgotten object back.
    }
    if (floor > 0 && key.kind() == CellKind.PROPOSAL && current(key).isEmpty()) {
      // The floor stops applying with this proposal, and the race must not seem to fall.
      keepHigher(new CellKey(CellKind.RACE, key.name()), raceAtFloor());
    }
    keepHigher(key, offered);
  }

  /** An object without a proposal may have been forgotten, with a race as high as the floor. */
  private boolean floorApplies(String name, Cell cell) {
    return cell.ticket().round() < floor && current(new CellKey(CellKind.PROPOSAL, name)).isEmpty();
  }

  private void keepHigher(CellKey key, Cell offered) {
    Cell stored = current(key);
    if (offered.stamp().isAbove(stored.stamp())) {
      // A value that is replaced by as large a one brings on the store's usual compactions.
      store.countGarbage(Math.max(0, stored.value().length - offered.value().length));
      put(key, offered);
    }
  }

  private void put(CellKey key, Cell cell) {
    next.cells.put(key, cell);
    dependsOn = next;
    Cancellable timer =
        key.kind() == CellKind.PROPOSAL ? handoffs.forward(key.name(), cell, this::syncSoon) : null;
    if (timer == null) {
      syncSoon();
    } else if (delayedSync == null) {
      delayedSync = timer;
    } else {
      timer.cancel();
    }
  }

  private @Nullable Cell unsynced(CellKey key) {
    Cell cell = next.cells.get(key);
    return cell != null || running == null ? cell : running.cells.get(key);
  }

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
    Invariant.check(running == null, "a replica has one sync under way at most");
    if (delayedSync != null) {
      delayedSync.cancel();
      delayedSync = null;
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
    if (!next.cells.isEmpty() || !next.replies.isEmpty()) {
      sync();
    }
    sync.replies.forEach(Runnable::run);
    sync.cells.forEach(onStored);
  }
}
