package io.quorate.server.internal.maintenance;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.server.internal.replica.NodeStatus;
import io.quorate.server.internal.replica.ScanEntry;
import io.quorate.server.internal.replica.ScanPage;
import io.quorate.server.internal.replica.ScanRequest;
import java.util.function.BiConsumer;

/**
 * Shows a visitor every proposal and race on the node's disk, a page at a time. A scan runs after
 * each start, and whenever a bounded queue has had to drop work.
 */
final class StoreScanner {
  private static final ScanPage.Size PAGE = new ScanPage.Size(256, 2 << 20);
  private static final long PAUSE_NANOS = MILLISECONDS.toNanos(5);
  private static final long MIN_INTERVAL_NANOS = SECONDS.toNanos(1);

  private final EventLoop loop;
  private final NodeStatus status;
  private final BiConsumer<CellKind, ScanEntry> visitor;
  private final DeadlineTimer timer;
  private Cancellable reading = Cancellable.NOTHING;
  private Cancellable nextPage = Cancellable.NOTHING;
  private boolean running;
  private boolean rescanDue;
  private long nextStartAt;

  StoreScanner(EventLoop loop, NodeStatus status, BiConsumer<CellKind, ScanEntry> visitor) {
    this.loop = loop;
    this.status = status;
    this.visitor = visitor;
    this.timer = new DeadlineTimer(loop, this::start);
    this.nextStartAt = loop.nanoTime();
  }

  /** Makes sure that a scan starts at about this time, on the loop's clock. */
  void startBy(long time) {
    timer.fireNoLaterThan(time - nextStartAt > 0 ? time : nextStartAt);
  }

  void stop() {
    timer.cancel();
    reading.cancel();
    nextPage.cancel();
    running = false;
  }

  private void start() {
    rescanDue = running;
    if (!running) {
      running = true;
      read(CellKind.PROPOSAL, "");
    }
  }

  private void read(CellKind kind, String after) {
    // Each page is visited in a turn of its own, also if the store has it at once.
    reading =
        requireNonNull(status.replica())
            .scan(
                ScanRequest.between(kind, after, "", PAGE),
                page -> nextPage = loop.schedule(0, () -> visit(kind, page)));
  }

  private void visit(CellKind kind, ScanPage page) {
    for (ScanEntry cell : page.cells()) {
      // The visitor reads the disk, and a failure there stops the scan.
      if (running) {
        visitor.accept(kind, cell);
      }
    }
    if (!running) {
      return;
    }
    if (page.more()) {
      nextPage = loop.schedule(PAUSE_NANOS, () -> read(kind, page.last()));
    } else if (kind == CellKind.PROPOSAL) {
      read(CellKind.RACE, "");
    } else {
      running = false;
      nextStartAt = loop.nanoTime() + MIN_INTERVAL_NANOS;
      if (rescanDue) {
        startBy(nextStartAt);
      }
    }
  }
}
