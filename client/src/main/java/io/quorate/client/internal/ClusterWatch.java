package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import io.quorate.client.internal.hints.Scope;
import io.quorate.client.internal.hints.Watchers;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Outcome;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries a watch's events from the loop to a user's listener, one at a time and in order. While
 * one waits, the watch reads nothing more. So few can wait, and a slow listener skips ahead.
 */
final class ClusterWatch implements KeyValue.Watch, KeyWatch.Sink {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterWatch.class);

  /** Starting waits for nothing but the loop, and a watch should outlast a pause of its process. */
  private static final long START_NANOS = Duration.ofDays(1).toNanos();

  private final Platform platform;
  private final Scope scope;
  private final KeyValue.Listener listener;
  private final KeyWatch watch;

  // These are guarded by this object, which is never held while the listener runs.
  private final Deque<Consumer<KeyValue.Listener>> waiting = new ArrayDeque<>();
  private boolean delivering;
  private boolean closed;

  private ClusterWatch(Platform platform, Scope scope, KeyValue.Listener listener) {
    this.platform = platform;
    this.scope = scope;
    this.listener = requireNonNull(listener, "listener");
    this.watch = new KeyWatch(scope, this);
  }

  /** Starts as a call does, so that it cannot slip in behind the closing of the client. */
  static ClusterWatch start(
      Caller caller, Protocols protocols, Scope scope, KeyValue.Listener listener) {
    ClusterWatch started = new ClusterWatch(caller.platform(), scope, listener);
    Request<Boolean> request =
        new Request<>(
            scope.text(),
            0,
            call -> {
              call.succeed(true);
              started.watch.start(protocols.watches());
            });
    Consumer<Outcome<Boolean>> unlessStarted =
        outcome -> {
          if (!(outcome instanceof Outcome.Done)) {
            started.watch.onFailure(outcome);
          }
        };
    caller.calls().start(request, START_NANOS, Runnable::run, unlessStarted);
    return started;
  }

  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      waiting.clear();
    }
    platform.loop().execute(watch::cancel);
  }

  @Override
  public void onChange(String key, Supplier<Optional<Versioned>> value) {
    add(to -> to.onChange(key, value.get()));
  }

  @Override
  public void onCurrent() {
    add(KeyValue.Listener::onCurrent);
  }

  @Override
  public void onCutOff(String why) {
    add(to -> to.onCutOff(why));
  }

  /** Drops what waits, because a client that closes would have to wait for all of it. */
  @Override
  public synchronized void onFailure(RuntimeException failure) {
    if (!closed && !String.valueOf(failure.getMessage()).endsWith(Watchers.CLOSED)) {
      LOG.warn("A watch has ended: {}", failure.getMessage()); // A lambda would never tell.
    }
    waiting.clear();
    add(to -> to.onFailure(failure));
  }

  @Override
  public synchronized boolean hasRoom() {
    return waiting.isEmpty();
  }

  private synchronized void add(Consumer<KeyValue.Listener> event) {
    if (!closed) {
      waiting.add(event);
      if (!delivering) {
        delivering = true;
        platform.callbacks().execute(this::deliver);
      }
    }
  }

  private void deliver() {
    for (var event = next(); event != null; event = next()) {
      try {
        event.accept(listener);
      } catch (Throwable thrown) { // Even after an Error, the next event must find a way.
        LOG.warn(
            "The listener of {} threw, and its watch goes on", Text.quote(scope.text()), thrown);
      }
    }
    // Not earlier: what is read while the listener is busy could be stale before it is shown.
    platform.loop().execute(watch::resume);
  }

  private synchronized @Nullable Consumer<KeyValue.Listener> next() {
    delivering = !waiting.isEmpty();
    return waiting.poll();
  }
}
