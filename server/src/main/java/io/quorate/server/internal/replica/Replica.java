package io.quorate.server.internal.replica;

import io.quorate.client.internal.quorum.Names;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Exchange;
import io.quorate.construction.internal.cell.Reply;
import io.quorate.construction.internal.cell.Step;
import io.quorate.construction.internal.cell.Ticket;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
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
  /** A listing reads what a scan names, so a scan stops after this much. */
  private static final int SCAN_BYTES = 2 << 20;

  /** Cells that go to disk together, and the replies that wait for them. */
  private static final class Sync {
    final Map<CellKey, Cell> cells = new LinkedHashMap<>();
    final List<Runnable> replies = new ArrayList<>();
  }

  private final Executor loop;
  private final Store store;
  private final long floor;

  /** Holds durable cells only. An entry may be outdated while a sync below has its cell. */
  private final Map<CellKey, Cell> cache;

  private Sync next = new Sync();
  private @Nullable Sync running;
  private boolean syncQueued;

  /** The latest sync that the exchange being performed depends on. */
  private @Nullable Sync needed;

  /**
   * Opens a replica.
   *
   * @param cache may drop any entry at any time
   */
  public Replica(Executor loop, Store store, Map<CellKey, Cell> cache) {
    this.loop = loop;
    this.store = store;
    this.cache = cache;
    this.floor = store.floor();
  }

  /**
   * Replies within this call if nothing has to reach the disk first.
   *
   * @return the reply, which the caller may weigh but not yet send
   */
  Reply perform(Exchange exchange, Consumer<Reply> then) {
    needed = null;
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
    if (needed == null) {
      then.accept(reply);
    } else {
      needed.replies.add(() -> then.accept(reply));
    }
    return reply;
  }

  /** Sees every acknowledged proposal. It may miss the others, and no reader needs them. */
  Names scan(String prefix, String after, int limit) {
    class Collector implements Store.ProposalVisitor {
      final List<String> names = new ArrayList<>();
      long total;
      boolean more;

      @Override
      public boolean visit(String name, int bytes) {
        if (name.equals(after)) {
          return true;
        }
        if (!name.startsWith(prefix)) {
          return false;
        }
        more = names.size() == limit || total >= SCAN_BYTES;
        total += bytes + 3L * name.length();
        return !more && names.add(name);
      }
    }
    Collector collector = new Collector();
    store.scanProposals(Text.BYTE_ORDER.compare(prefix, after) > 0 ? prefix : after, collector);
    return new Names(collector.names, collector.more);
  }

  private Cell read(CellKey key) {
    Cell cell = current(key);
    // The object may have been forgotten, with a race as high as the floor.
    boolean underFloor =
        key.kind() == CellKind.RACE
            && cell.ticket().round() < floor
            && current(new CellKey(CellKind.PROPOSAL, key.name())).isEmpty();
    return underFloor ? raceAtFloor() : cell;
  }

  private void write(CellKey key, Cell offered) {
    Cell stored = current(key);
    if (!offered.stamp().isAbove(stored.stamp())) {
      return;
    }
    if (floor > 0 && key.kind() == CellKind.PROPOSAL && stored.isEmpty()) {
      if (offered.ticket().round() < floor) {
        return; // A straggler could bring a forgotten object back.
      }
      // The floor stops applying with this proposal, and the race must not seem to fall.
      write(new CellKey(CellKind.RACE, key.name()), raceAtFloor());
    }
    next.cells.put(key, offered);
    needed = next;
    syncSoon();
  }

  private Cell current(CellKey key) {
    Cell cell = next.cells.get(key);
    if (cell != null) {
      needed = next;
      return cell;
    }
    cell = running == null ? null : running.cells.get(key);
    if (cell != null) {
      needed = needed == null ? running : needed;
      return cell;
    }
    cell = cache.get(key);
    if (cell == null) {
      cell = store.read(key);
      cache.put(key, cell);
    }
    return cell;
  }

  private Cell raceAtFloor() {
    return Cell.race(new Ticket(floor, 0, 0));
  }

  /** Waits for the end of the loop's turn, so that all messages read in it share the sync. */
  private void syncSoon() {
    if (running == null && !syncQueued) {
      syncQueued = true;
      loop.execute(this::sync);
    }
  }

  private void sync() {
    syncQueued = false;
    Sync sync = next;
    next = new Sync();
    running = sync;
    store.write(sync.cells, () -> synced(sync));
  }

  private void synced(Sync sync) {
    cache.putAll(sync.cells);
    running = null;
    if (!next.cells.isEmpty()) {
      sync();
    }
    sync.replies.forEach(Runnable::run);
  }
}
