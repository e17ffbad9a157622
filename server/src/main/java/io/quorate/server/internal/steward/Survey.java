package io.quorate.server.internal.steward;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Alarm;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.CellKind;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.server.internal.replica.Glimpse;
import io.quorate.server.internal.replica.Page;
import io.quorate.server.internal.replica.Scan;
import io.quorate.server.internal.replica.Switchboard;
import java.util.function.BiConsumer;

/** Goes through the objects on a node's disk, a page at a time, after a start and on request. */
final class Survey {
  private static final Page.Size PAGE = new Page.Size(256, 2 << 20);
  private static final long PAUSE_NANOS = MILLISECONDS.toNanos(5);
  private static final long MIN_REST_NANOS = SECONDS.toNanos(1);

  private final Loop loop;
  private final Switchboard switchboard;
  private final BiConsumer<CellKind, Glimpse> visitor;
  private final Alarm alarm;
  private Cancellable reading = Cancellable.NOTHING;
  private Cancellable nextPage = Cancellable.NOTHING;
  private boolean running;
  private boolean again;
  private long restUntil;

  Survey(Loop loop, Switchboard switchboard, BiConsumer<CellKind, Glimpse> visitor) {
    this.loop = loop;
    this.switchboard = switchboard;
    this.visitor = visitor;
    this.alarm = new Alarm(loop, this::start);
    this.restUntil = loop.nanoTime();
  }

  /** Has one start at about this time, on the loop's clock. */
  void startBy(long time) {
    alarm.ringBy(time - restUntil > 0 ? time : restUntil);
  }

  void stop() {
    alarm.cancel();
    reading.cancel();
    nextPage.cancel();
    running = false;
  }

  private void start() {
    again = running;
    if (!running) {
      running = true;
      read(CellKind.PROPOSAL, "");
    }
  }

  private void read(CellKind kind, String after) {
    // Each page is visited in a turn of its own, also if the store has it at once.
    reading =
        requireNonNull(switchboard.replica())
            .scan(
                Scan.between(kind, after, "", PAGE),
                page -> nextPage = loop.schedule(0, () -> visit(kind, page)));
  }

  private void visit(CellKind kind, Page page) {
    for (Glimpse cell : page.cells()) {
      if (running) { // A disk that fails stops the survey.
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
      restUntil = loop.nanoTime() + MIN_REST_NANOS;
      if (again) {
        startBy(restUntil);
      }
    }
  }
}
