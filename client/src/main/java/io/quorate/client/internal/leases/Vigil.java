package io.quorate.client.internal.leases;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.hints.Observer;
import io.quorate.client.internal.hints.Scope;
import io.quorate.client.internal.hints.Watch;
import io.quorate.client.internal.hints.Watches;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.types.State;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The watch by which a client's first waiter learns of its turn. Nothing here bears on safety.
 *
 * <p>Each change makes each watcher read, so a line in which all watch gets slower as it gets
 * longer. A waiter far back in a fast line therefore naps, with no watch, for most of the time that
 * those ahead of it should take. In a line that stands still, all watch, which costs nothing.
 */
final class Vigil implements Observer {
  /** These bound how long a permit lies idle if those ahead all leave during a nap. */
  private static final long MAX_NAP_NANOS_PER_PLACE = MILLISECONDS.toNanos(20);

  private static final long MAX_NAP_NANOS = MILLISECONDS.toNanos(500);

  private final Loop loop;
  private final Watches watches;
  private final String name;
  private final Consumer<Line> onLine;
  private final Consumer<Outcome<?>> onFailure;
  private @Nullable Watch watch;
  private @Nullable Cancellable nap;
  private boolean reading;

  // The claim that is followed, and its latest move.
  private long followed;
  private int lastAhead;
  private long movedAt;

  /** A low estimate of the time that a hand-over takes. */
  private long paceNanos = MILLISECONDS.toNanos(1);

  /** Whether the claim has napped, and has not been seen waiting since. */
  private boolean napped;

  Vigil(
      Loop loop,
      Watches watches,
      String name,
      Consumer<Line> onLine,
      Consumer<Outcome<?>> onFailure) {
    this.loop = loop;
    this.watches = watches;
    this.name = name;
    this.onLine = onLine;
    this.onFailure = onFailure;
  }

  /** Sees to it that we hear when this claim, with so many waiters ahead of it, is granted. */
  void follow(long id, int ahead) {
    boolean moved = id != followed || ahead != lastAhead;
    if (moved) {
      long now = loop.nanoTime();
      if (id == followed && ahead < lastAhead) {
        notePace((now - movedAt) / (lastAhead - ahead));
      }
      napped = false;
      followed = id;
      lastAhead = ahead;
      movedAt = now;
    }
    long nanos = Math.min(ahead * Math.min(paceNanos, MAX_NAP_NANOS_PER_PLACE), MAX_NAP_NANOS);
    if (moved && nanos > paceNanos) {
      close();
      napped = true;
      nap = loop.schedule(nanos, this::open);
    } else if (moved || nap == null) {
      open();
    }
  }

  /** It rises slowly, or one waiter that oversleeps would make all those behind it oversleep. */
  private void notePace(long nanos) {
    paceNanos = Math.min(nanos, paceNanos + paceNanos / 8 + 1);
  }

  /** Hears that a claim waits no more. If that was the first news after a nap, it overslept. */
  void ended(long id) {
    if (napped && id == followed) {
      paceNanos = paceNanos / 2 + 1;
    }
  }

  /** Stops reading, and keeps the watch for the next wait. */
  void rest() {
    reading = false;
    endNap();
  }

  boolean isOpen() {
    return watch != null;
  }

  void close() {
    rest();
    if (watch != null) {
      watch.cancel();
      watch = null;
    }
  }

  private void open() {
    endNap();
    boolean rested = !reading;
    reading = true;
    if (watch == null) {
      watch = watches.watch(Scope.name(name), this);
    } else if (rested) {
      watch.resume();
    }
  }

  private void endNap() {
    if (nap != null) {
      nap.cancel();
      nap = null;
    }
  }

  @Override
  public boolean hasRoom() {
    return reading;
  }

  @Override
  public void onState(String unused, State state) {
    Line line = Line.of(state);
    if (line != null) {
      onLine.accept(line);
    }
  }

  @Override
  public void onFailure(Outcome<?> failure) {
    close();
    onFailure.accept(failure);
  }
}
