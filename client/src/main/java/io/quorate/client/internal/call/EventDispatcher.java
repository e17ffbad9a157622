package io.quorate.client.internal.call;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Carries events from the loop to a user's listener, which runs on a callback thread. Events are
 * delivered in order and one at a time, and each sees what the one before it wrote.
 *
 * <p>The queue has no limit of its own. Its owner either stops producing while {@link #hasWaiting}
 * is true, or uses {@link #replace}.
 */
public final class EventDispatcher {
  private final ClientRuntime runtime;
  private final Consumer<Throwable> onThrown;
  private final Runnable onIdle;

  // These are guarded by this object, whose monitor is never held while the listener runs.
  private final Deque<Runnable> waiting = new ArrayDeque<>();
  private boolean delivering;
  private boolean closed;

  /**
   * Makes an idle dispatcher.
   *
   * @param onThrown gets what an event threw, on its thread and before the next event
   * @param onIdle runs on the loop whenever the listener has returned from the last waiting event
   */
  public EventDispatcher(ClientRuntime runtime, Consumer<Throwable> onThrown, Runnable onIdle) {
    this.runtime = runtime;
    this.onThrown = onThrown;
    this.onIdle = onIdle;
  }

  /** Queues an event behind those that wait. Call this on the loop. */
  public synchronized void add(Runnable event) {
    if (!closed) {
      waiting.add(event);
      if (!delivering) {
        delivering = true;
        runtime.callbacks().execute(this::deliver);
      }
    }
  }

  /** Queues an event in place of all that wait. Call this on the loop. */
  public synchronized void replace(Runnable event) {
    waiting.clear();
    add(event);
  }

  /** Whether any event waits, not counting one that the listener is handling. */
  public synchronized boolean hasWaiting() {
    return !waiting.isEmpty();
  }

  /** Drops the waiting events and all later ones. Any thread may call this. */
  public synchronized void close() {
    closed = true;
    waiting.clear();
  }

  public synchronized boolean isClosed() {
    return closed;
  }

  private void deliver() {
    for (Runnable event = next(); event != null; event = next()) {
      try {
        event.run();
      } catch (Throwable thrown) { // Even after an Error, later events have to be delivered.
        onThrown.accept(thrown);
      }
    }
    runtime.loop().execute(onIdle);
  }

  private synchronized @Nullable Runnable next() {
    delivering = !waiting.isEmpty();
    return waiting.poll();
  }
}
