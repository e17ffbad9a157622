package io.quorate.cassandra.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.hints.Observer;
import io.quorate.client.internal.hints.Scope;
import io.quorate.client.internal.hints.Watch;
import io.quorate.client.internal.hints.Watchers;
import io.quorate.client.internal.hints.Watches;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Watches of single names. Cassandra sends no hints, so each reads its name again and again: soon
 * after a change, and less often while it is quiet. One read follows the other, which is why the
 * states are committed and in order.
 */
final class Polls implements Watches {
  static final int MAX_WATCHES = 1000;
  private static final long MIN_PAUSE_NANOS = MILLISECONDS.toNanos(10);
  private static final long MAX_PAUSE_NANOS = MILLISECONDS.toNanos(250);
  private static final long READ_NANOS = SECONDS.toNanos(5);
  private static final Operation<State> READ = Operation.reading(state -> state);

  private final Loop loop;
  private final Participant participant;
  private final Supplier<String> timeoutCause;
  private final Set<Poll> running = new LinkedHashSet<>();
  private boolean closed;

  Polls(Loop loop, Participant participant, Supplier<String> timeoutCause) {
    this.loop = loop;
    this.participant = participant;
    this.timeoutCause = timeoutCause;
  }

  @Override
  public Watch watch(Scope scope, Observer observer) {
    if (!scope.exact()) {
      throw new IllegalArgumentException("a prefix cannot be polled");
    }
    Poll poll = new Poll(scope.text(), observer);
    if (closed || running.size() >= MAX_WATCHES) {
      String why =
          closed
              ? Watchers.CLOSED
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
    List.copyOf(running).forEach(poll -> poll.fail(new Outcome.NotApplied<>(Watchers.CLOSED)));
  }

  private final class Poll implements Watch {
    private final String name;
    private final Observer observer;

    /** The read that is under way, or the timer of the next. */
    private Cancellable next = Cancellable.NOTHING;

    private long pauseNanos = MIN_PAUSE_NANOS;

    /** The version that the observer was shown last; 0 for absent. */
    private long shown;

    private boolean awaitsRoom;
    private boolean current;
    private boolean cutOff;
    private boolean over;

    Poll(String name, Observer observer) {
      this.name = name;
      this.observer = observer;
    }

    @Override
    public void resume() {
      if (awaitsRoom && !over) {
        awaitsRoom = false;
        pauseNanos = MIN_PAUSE_NANOS;
        readAfter(0);
      }
    }

    @Override
    public void cancel() {
      over = true;
      next.cancel();
      running.remove(this);
    }

    void fail(Outcome<?> failure) {
      if (!over) {
        cancel();
        observer.onFailure(failure);
      }
    }

    void readAfter(long nanos) {
      next = loop.schedule(nanos, this::read);
    }

    private void read() {
      awaitsRoom = !observer.hasRoom();
      if (!awaitsRoom) {
        next = participant.submit(name, READ, READ_NANOS, this::ended);
      }
    }

    private void ended(Outcome<State> outcome) {
      pauseNanos = Math.min(pauseNanos + pauseNanos / 2, MAX_PAUSE_NANOS);
      if (outcome instanceof Outcome.Done<State> done) {
        found(done.result());
      } else if (!(outcome instanceof Outcome.NotApplied<State>)) {
        fail(outcome);
      } else if (!cutOff) {
        cutOff = true;
        current = false;
        observer.onCutOff("cannot read " + Text.quote(name) + ": " + timeoutCause.get());
      }
      if (!over) {
        readAfter(pauseNanos);
      }
    }

    private void found(State state) {
      boolean live = !state.isAbsent() && observer.covers(state);
      long version = live ? state.version() : 0;
      if (version != shown) {
        shown = version;
        pauseNanos = MIN_PAUSE_NANOS;
        observer.onState(name, live ? state : State.absent(state.version()));
      }
      if (!current && !over) {
        current = true;
        cutOff = false;
        observer.onCurrent();
      }
    }
  }
}
