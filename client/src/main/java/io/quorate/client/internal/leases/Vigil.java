package io.quorate.client.internal.leases;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.hints.Observer;
import io.quorate.client.internal.hints.Scope;
import io.quorate.client.internal.hints.Watch;
import io.quorate.client.internal.hints.Watches;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.types.State;
import org.jspecify.annotations.Nullable;

/**
 * The watch by which a client's waiters learn of their turn. It hears only of the states that ring
 * its bell, so a hand-over costs the same however many wait. Nothing here bears on safety.
 */
final class Vigil implements Observer {
  /** A client that had to wait is likely to wait again, and then its watch is ready. */
  private static final long LINGER_NANOS = SECONDS.toNanos(1);

  private final Loop loop;
  private final Watches watches;
  private final Scope scope;
  private final Desk desk;
  private @Nullable Watch watch;
  private Cancellable lingering = Cancellable.NOTHING;
  private boolean reading;

  Vigil(Loop loop, Watches watches, String name, Desk desk) {
    this.loop = loop;
    this.watches = watches;
    this.scope = Scope.rung(name, loop.random().nextLong(1, Long.MAX_VALUE));
    this.desk = desk;
  }

  long bell() {
    return scope.bell();
  }

  void keep() {
    if (reading) {
      return;
    }
    reading = true;
    lingering.cancel();
    if (watch == null) {
      watch = watches.watch(scope, this);
    } else {
      watch.resume();
    }
  }

  /** Stops reading, and closes the watch a while later. */
  void rest() {
    if (reading) {
      reading = false;
      lingering = loop.schedule(LINGER_NANOS, this::close);
    }
  }

  boolean isOpen() {
    return watch != null;
  }

  void close() {
    reading = false;
    lingering.cancel();
    if (watch != null) {
      watch.cancel();
      watch = null;
      desk.reviewSoon();
    }
  }

  @Override
  public boolean hasRoom() {
    return reading;
  }

  @Override
  public long knownVersion() {
    return desk.latest().version();
  }

  @Override
  public void onState(String name, State state) {
    Line line = Line.of(state);
    if (line != null) {
      desk.learn(line);
    }
  }

  @Override
  public void onCommitted(Cell proposal) {
    desk.learn(proposal);
  }

  @Override
  public void onBequest(Cell proposal) {
    desk.heir().onHolding(proposal);
  }

  @Override
  public void onFailure(Outcome<?> failure) {
    close();
    desk.fail(failure);
  }
}
