package io.quorate.cassandra.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.watch.NativeWatchService;
import io.quorate.client.internal.watch.WatchFilter;
import io.quorate.client.internal.watch.WatchHandle;
import io.quorate.client.internal.watch.WatchListener;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Watches single names by polling, because Cassandra sends no hints. A watch reads its name soon
 * after a change, and less often while it is quiet. Its reads never overlap, so the states that it
 * delivers are committed and in order.
 */
final class PollingWatchService implements WatchService {
  static final int MAX_WATCHES = 1000;
  private static final long MIN_PAUSE_NANOS = MILLISECONDS.toNanos(10);
  private static final long MAX_PAUSE_NANOS = MILLISECONDS.toNanos(250);

  private final EventLoop loop;
  private final BackgroundCalls calls;
  private final Supplier<String> timeoutCause;
  private final Set<Poll> running = new LinkedHashSet<>();
  private boolean closed;

  PollingWatchService(BackgroundCalls calls, Supplier<String> timeoutCause) {
    this.loop = calls.loop();
    this.calls = calls;
    this.timeoutCause = timeoutCause;
  }

  @Override
  public WatchHandle watch(WatchFilter scope, WatchListener observer) {
    if (!scope.exact()) {
      throw new IllegalArgumentException("a prefix cannot be polled");
    }
    Poll poll = new Poll(scope.text(), observer);
    if (closed || running.size() >= MAX_WATCHES) {
      String why =
          closed
              ? NativeWatchService.CLOSED
              : "a client on Cassandra has at most " + MAX_WATCHES + " watches";
      loop.execute(() -> poll.fail(new Outcome.NotApplied<>(why)));
    } else {
      running.add(poll);
      poll.readAfter(0);
    }
    return poll;
  }

  void close() {
    closed = true;
    List.copyOf(running)
        .forEach(poll -> poll.fail(new Outcome.NotApplied<>(NativeWatchService.CLOSED)));
  }

  private final class Poll implements WatchHandle {
    private final String name;
    private final WatchListener observer;

    /** The read that is under way, or the timer of the next. */
    private Cancellable next = Cancellable.NOTHING;

    private long pauseNanos = MIN_PAUSE_NANOS;

    /** The version that the observer was shown last; 0 for absent. */
    private long deliveredVersion;

    private boolean awaitsRoom;
    private boolean current;
    private boolean cutOff;
    private boolean ended;

    Poll(String name, WatchListener observer) {
      this.name = name;
      this.observer = observer;
    }

    @Override
    public void resume() {
      if (awaitsRoom && !ended) {
        awaitsRoom = false;
        pauseNanos = MIN_PAUSE_NANOS;
        readAfter(0);
      }
    }

    @Override
    public void cancel() {
      ended = true;
      next.cancel();
      running.remove(this);
    }

    void fail(Outcome.Failure<?> failure) {
      if (!ended) {
        cancel();
        observer.onFailure(failure);
      }
    }

    void readAfter(long nanos) {
      next = loop.schedule(nanos, this::read);
    }

    private void read() {
      awaitsRoom = !observer.isReady();
      if (!awaitsRoom) {
        next = calls.run(name, Command.READ_STATE, this::onRead);
      }
    }

    private void onRead(Outcome<ObjectState> outcome) {
      pauseNanos = Math.min(pauseNanos + pauseNanos / 2, MAX_PAUSE_NANOS);
      outcome.match(this::onState, this::onReadFailure);
      if (!ended) {
        readAfter(pauseNanos);
      }
    }

    /** A read that timed out is tried again, even one that was committing a key's expiry. */
    private void onReadFailure(Outcome.Failure<ObjectState> failure) {
      if (failure.isPermanent()) {
        fail(failure);
      } else if (!cutOff) {
        cutOff = true;
        current = false;
        observer.onCutOff("cannot read " + Strings.quote(name) + ": " + timeoutCause.get());
      }
    }

    private void onState(ObjectState state) {
      boolean live = !state.isAbsent() && observer.matches(state);
      long version = live ? state.version() : 0;
      if (version != deliveredVersion) {
        deliveredVersion = version;
        pauseNanos = MIN_PAUSE_NANOS;
        observer.onState(name, live ? state : ObjectState.absent(state.version()));
      }
      if (!current && !ended) {
        current = true;
        cutOff = false;
        observer.onCurrent();
      }
    }
  }
}
