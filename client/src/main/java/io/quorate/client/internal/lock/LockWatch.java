package io.quorate.client.internal.lock;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchHandle;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import org.jspecify.annotations.Nullable;

/**
 * The watch by which a client's waiters learn that it is their turn. Replicas notify it only of the
 * states that concern its watcher id, so passing a lock on costs the same however many clients
 * wait. Safety does not depend on it: a waiter's own renewals would show it the grant too.
 */
final class LockWatch implements WatchListener {
  /** Gets the events of the watch. */
  interface Listener {
    /** The newest committed state that the listener has, which the watch need not read again. */
    SemaphoreState latest();

    void onState(SemaphoreState committed);

    /** The watch is closed by then, and {@link LockWatch#resume} would open another. */
    void onFailure(Outcome.Failure<?> failure);

    void onWatchClosed();
  }

  /** A paused watch stays open this long, since a client that had to wait is likely to again. */
  private static final long LINGER_NANOS = SECONDS.toNanos(1);

  private final EventLoop loop;
  private final WatchService watches;
  private final WatchFilter filter;
  private final Listener listener;
  private @Nullable WatchHandle watch;
  private Cancellable lingering = Cancellable.NOTHING;

  /** Invariant: it is true only while the watch is open. */
  private boolean reading;

  LockWatch(EventLoop loop, WatchService watches, String name, Listener listener) {
    this.loop = loop;
    this.watches = watches;
    this.filter = WatchFilter.forWaiter(name, loop.random().nextLong(1, Long.MAX_VALUE));
    this.listener = listener;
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
      listener.onWatchClosed();
    }
  }

  @Override
  public boolean isReady() {
    return reading;
  }

  @Override
  public long knownVersion() {
    return listener.latest().version();
  }

  @Override
  public void onState(String name, ObjectState state) {
    SemaphoreState semaphore = SemaphoreState.of(state);
    if (semaphore != null) {
      listener.onState(semaphore);
    }
  }

  @Override
  public void onPushed(ObjectState state) {
    onState(filter.text(), state);
  }

  @Override
  public void onFailure(Outcome.Failure<?> failure) {
    close();
    listener.onFailure(failure);
  }
}
