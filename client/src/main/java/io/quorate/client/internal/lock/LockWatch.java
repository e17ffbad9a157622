package io.quorate.client.internal.lock;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchHandle;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import org.jspecify.annotations.Nullable;

/**
 * The watch by which a client's waiters learn of their turn. It hears only of the states that ring
 * its bell, so a hand-over costs the same however many wait. Nothing here bears on safety.
 */
final class LockWatch implements WatchListener {
  /** A client that had to wait is likely to wait again, and then its watch is ready. */
  private static final long LINGER_NANOS = SECONDS.toNanos(1);

  private final EventLoop loop;
  private final WatchService watches;
  private final WatchFilter filter;
  private final LockSession session;
  private @Nullable WatchHandle watch;
  private Cancellable lingering = Cancellable.NOTHING;
  private boolean reading;

  LockWatch(EventLoop loop, WatchService watches, String name, LockSession session) {
    this.loop = loop;
    this.watches = watches;
    this.filter = WatchFilter.forWaiter(name, loop.random().nextLong(1, Long.MAX_VALUE));
    this.session = session;
  }

  long watcherId() {
    return filter.watcherId();
  }

  void resume() {
    if (reading) {
      return;
    }
    reading = true;
    lingering.cancel();
    if (watch == null) {
      watch = watches.watch(filter, this);
    } else {
      watch.resume();
    }
  }

  /** Stops reading, and closes the watch a while later. */
  void pause() {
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
      session.reconcileSoon();
    }
  }

  @Override
  public boolean isReady() {
    return reading;
  }

  @Override
  public long knownVersion() {
    return session.latest().version();
  }

  @Override
  public void onState(String name, ObjectState state) {
    SemaphoreState line = SemaphoreState.of(state);
    if (line != null) {
      session.onCommittedState(line);
    }
  }

  @Override
  public void onCommitted(Cell proposal) {
    session.onCommittedState(proposal);
  }

  @Override
  public void onHandOff(Cell proposal) {
    session.handoff().onHolding(proposal);
  }

  @Override
  public void onFailure(Outcome.Failure<?> failure) {
    close();
    session.fail(failure);
  }
}
