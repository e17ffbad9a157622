package io.quorate.client.internal.kv;

import static java.util.Objects.requireNonNull;

import io.quorate.client.KeyValue;
import io.quorate.client.Versioned;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.ClientRuntime;
import io.quorate.client.internal.watch.NativeWatchService;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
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
final class WatchDispatcher implements KeyValue.Watch, KeyWatchAdapter.Sink {
  private static final Logger LOG = LoggerFactory.getLogger(WatchDispatcher.class);

  /** Starting waits for nothing but the loop, and a watch should outlast a pause of its process. */
  private static final long START_NANOS = Duration.ofDays(1).toNanos();

  private final ClientRuntime runtime;
  private final WatchFilter scope;
  private final KeyValue.Listener listener;
  private final KeyWatchAdapter watch;

  // These are guarded by this object, which is never held while the listener runs.
  private final Deque<Consumer<KeyValue.Listener>> waiting = new ArrayDeque<>();
  private boolean delivering;
  private boolean closed;

  private WatchDispatcher(ClientRuntime runtime, WatchFilter scope, KeyValue.Listener listener) {
    this.runtime = runtime;
    this.scope = scope;
    this.listener = requireNonNull(listener, "listener");
    this.watch = new KeyWatchAdapter(scope, this);
  }

  /** Starts as a call does, so that it cannot slip in behind the closing of the client. */
  static WatchDispatcher start(
      CallExecutor caller, ClientContext context, WatchFilter scope, KeyValue.Listener listener) {
    WatchDispatcher started = new WatchDispatcher(caller.runtime(), scope, listener);
    CallRequest<Boolean> request =
        new CallRequest<>(
            scope.text(),
            0,
            call -> {
              call.succeed(true);
              started.watch.start(context.watches());
            });
    Consumer<Outcome<Boolean>> unlessStarted =
        outcome -> {
          if (!(outcome instanceof Outcome.Success)) {
            started.watch.onFailure((Outcome.Failure<?>) outcome);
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
    runtime.loop().execute(watch::cancel);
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
    if (!closed && !String.valueOf(failure.getMessage()).endsWith(NativeWatchService.CLOSED)) {
      LOG.warn("A watch has ended: {}", failure.getMessage()); // A lambda would never tell.
    }
    waiting.clear();
    add(to -> to.onFailure(failure));
  }

  @Override
  public synchronized boolean isReady() {
    return waiting.isEmpty();
  }

  private synchronized void add(Consumer<KeyValue.Listener> event) {
    if (!closed) {
      waiting.add(event);
      if (!delivering) {
        delivering = true;
        runtime.callbacks().execute(this::deliver);
      }
    }
  }

  private void deliver() {
    for (var event = next(); event != null; event = next()) {
      try {
        event.accept(listener);
      } catch (Throwable thrown) { // Even after an Error, the next event must find a way.
        LOG.warn(
            "The listener of {} threw, and its watch goes on", Strings.quote(scope.text()), thrown);
      }
    }
    // Not earlier: what is read while the listener is busy could be stale before it is shown.
    runtime.loop().execute(watch::resume);
  }

  private synchronized @Nullable Consumer<KeyValue.Listener> next() {
    delivering = !waiting.isEmpty();
    return waiting.poll();
  }
}
