package io.quorate.client.internal.store;

import io.quorate.client.KeyValue;
import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.EventDispatcher;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TypeFilter;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A user's watch of a name or a prefix. It passes events from the loop to the listener, in order
 * and one at a time. While an event waits, the watch starts no more reads. So only a few can wait,
 * and a slow listener skips to the latest states.
 */
final class WatchDispatcher implements KeyValue.Watch, TypedWatch.Sink {
  private static final Logger LOG = LoggerFactory.getLogger(WatchDispatcher.class);

  /** Starting waits only for the loop, and a watch should outlast a pause of its process. */
  private static final long START_TIMEOUT_NANOS = Duration.ofDays(1).toNanos();

  private final CallExecutor executor;
  private final StateListener listener;
  private final TypedWatch watch;
  private final EventDispatcher events;

  private WatchDispatcher(
      CallExecutor executor, WatchFilter filter, TypeFilter types, StateListener listener) {
    this.executor = executor;
    this.listener = listener;
    this.watch = new TypedWatch(filter, types, this);
    // Reads resume only once the listener is idle, or their results could go stale while they wait.
    this.events =
        new EventDispatcher(executor.runtime(), thrown -> logThrown(filter, thrown), watch::resume);
  }

  /** The watch starts as a call, so a client that is closing either refuses it or ends it. */
  static WatchDispatcher start(
      CallExecutor executor,
      ClientContext context,
      WatchFilter filter,
      TypeFilter types,
      StateListener listener) {
    WatchDispatcher started = new WatchDispatcher(executor, filter, types, listener);
    CallRequest<Boolean> request =
        new CallRequest<>(
            filter.text(),
            0,
            call -> {
              call.succeed(true);
              started.watch.start(context.watches());
            });
    Consumer<Outcome<Boolean>> onOutcome =
        outcome -> outcome.match(done -> {}, started.watch::onFailure);
    executor.calls().start(request, START_TIMEOUT_NANOS, Runnable::run, onOutcome);
    return started;
  }

  @Override
  public void close() {
    events.close();
    executor.runtime().loop().execute(watch::cancel);
  }

  @Override
  public void onChange(String name, Optional<ObjectState> state) {
    events.add(() -> listener.onChange().accept(name, state));
  }

  @Override
  public void onCurrent() {
    events.add(listener.onCurrent());
  }

  @Override
  public void onCutOff(String why) {
    events.add(() -> listener.onCutOff().accept(why));
  }

  /** Drops the waiting events, because a client that closes would have to wait for all of them. */
  @Override
  public void onFailure(RuntimeException failure) {
    if (!events.isClosed() && !executor.calls().isClosed()) {
      // A listener that is a lambda has no onFailure, so the log may be the only sign of the end.
      LOG.warn("A watch has ended: {}", failure.getMessage());
    }
    events.replace(() -> listener.onFailure().accept(failure));
  }

  @Override
  public boolean isReady() {
    return !events.hasWaiting();
  }

  private static void logThrown(WatchFilter filter, Throwable thrown) {
    LOG.warn(
        "The listener of {} threw, and its watch goes on", Strings.quote(filter.text()), thrown);
  }
}
