package io.quorate.client.internal.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.HintSubscription;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.maintenance.BackgroundCalls;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.StateHeader;
import io.quorate.proto.internal.ReplicaProto;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One watch of a name or a prefix. It runs on the loop.
 *
 * <p>No change is missed: a committed proposal is on a majority, so some member that we hear from
 * hints at it, or at one that descends from it. A hint is never delivered. It only makes the watch
 * read the name, and the reads of one name follow one another. That is why the delivered states are
 * committed and in order.
 */
final class ActiveWatch implements WatchHandle, HintSubscription.Subscriber {
  private static final int MIN_READS = 2;
  private static final int MAX_READS = 16;

  /**
   * The reads under way should return at most this much, because the listener has to accept all of
   * it.
   */
  private static final int READ_BYTES = 2 << 20;

  private static final int MAX_DIRTY = 1024;
  private static final int MAX_NAMES = 1_000_000;

  /**
   * A majority has to be out of reach for this long to count as an outage. A change of members or a
   * new connection takes less.
   */
  private static final long OUTAGE_NANOS = SECONDS.toNanos(1);

  /** How long a hint may be ahead of a helper's push of the same state, beyond a round trip. */
  private static final long PUSH_WAIT_NANOS = MILLISECONDS.toNanos(10);

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final BackgroundCalls calls;
  private final WatchFilter filter;
  private final WatchListener listener;
  private final Consumer<ActiveWatch> onEnd;
  private final DeadlineTimer outage;
  private final DeadlineTimer pushWait;

  private final WatchCursor cursor = new WatchCursor();

  /**
   * For each name that is being read, the read or the timer of its retry. Invariant: these are the
   * names that the cursor marks as being read, and there are at most MAX_READS.
   */
  private final Map<String, Cancellable> reads = new LinkedHashMap<>();

  private @Nullable HintSubscription subscription;

  /**
   * The names to read before the listener is current. It is null until a majority has scanned, and
   * while the listener is current.
   */
  private @Nullable Set<String> awaited;

  /** How many reads may be under way. It grows while the states are small. */
  private int window = MIN_READS;

  /** Whether onCurrent was delivered after the last outage. Invariant: never true with cutOff. */
  private boolean current;

  /** Whether onCutOff was delivered, and no onCurrent since. */
  private boolean cutOff;

  /** Whether the subscription has to start again when a majority is back. */
  private boolean majorityLost;

  /** Whether a helper has been pushing states, so that a read would likely be wasted. */
  private boolean expectsPush;

  private boolean ended;

  ActiveWatch(
      BackgroundCalls calls,
      ReplicaSetClient replicas,
      WatchFilter filter,
      WatchListener listener,
      Consumer<ActiveWatch> onEnd) {
    this.loop = calls.loop();
    this.replicas = replicas;
    this.calls = calls;
    this.filter = filter;
    this.listener = listener;
    this.onEnd = onEnd;
    this.outage = new DeadlineTimer(loop, this::loseMajority);
    this.pushWait = new DeadlineTimer(loop, this::stopExpectingPush);
  }

  void start() {
    loop.checkInLoop();
    subscription = replicas.subscribe(filter.text(), filter.exact(), filter.watcherId(), this);
    onStreams();
  }

  @Override
  public void onHints(int voter, ReplicaProto.Hints hints) {
    ObjectState pushed =
        hints.getCommitted().isEmpty()
            ? null
            : StateHeader.stateIn(hints.getCommitted().toByteArray());
    if (pushed != null) {
      expectsPush = true;
      pushWait.cancel();
      listener.onPushed(pushed);
    }
    cursor.onHints(voter, hints);
    if (cursor.size() > MAX_NAMES) {
      fail("a watch covers at most " + MAX_NAMES + " names");
    }
    resume();
  }

  @Override
  public void onStreams() {

    if (!replicas.seemsReachable()) {
      outage.fireNoLaterThan(loop.nanoTime() + OUTAGE_NANOS);
      return;
    }
    outage.cancel();
    if (majorityLost) {
      majorityLost = false;
      loop.execute(this::restart);
    }
  }

  @Override
  public void onRefused(String why) {
    fail(new Outcome.Denied<>(why));
  }

  @Override
  public void resume() {
    loop.checkInLoop();
    Invariant.check(!(current && cutOff), "a watch is not both current and cut off");
    Invariant.check(reads.size() <= MAX_READS, "a watch has few reads under way");
    if (!ended) {
      listener.onMemoryUsage(cursor.bytes());
    }
    if (ended || subscription == null) {
      return;
    }
    Set<String> dirty = cursor.dirty();
    if (!current && awaited == null && subscription.isScanned()) {
      awaited = new HashSet<>(dirty);
      awaited.addAll(reads.keySet());
    }
    while (!dirty.isEmpty() && reads.size() < window && listener.isReady()) {
      String name = dirty.iterator().next();
      if (cursor.skipReadIfKnown(name, listener.knownVersion())) {
        stopAwaiting(name);

      } else if (expectsPush) {
        pushWait.fireNoLaterThan(loop.nanoTime() + PUSH_WAIT_NANOS + replicas.roundTripNanos());
        break;
      } else {
        read(name);
      }
    }
    if (!filter.exact() && dirty.size() < MAX_DIRTY) {
      subscription.askForMore();
    }
    if (awaited != null && awaited.isEmpty() && listener.isReady()) {
      awaited = null;
      current = true;
      cutOff = false;
      listener.onCurrent();
    }
  }

  @Override
  public void cancel() {
    loop.checkInLoop();
    if (!ended) {
      ended = true;
      outage.cancel();
      pushWait.cancel();

      List.copyOf(reads.values()).forEach(Cancellable::cancel);
      if (subscription != null) {
        subscription.close();
      }
      onEnd.accept(this);
    }
  }

  void fail(String why) {
    fail(new Outcome.NotApplied<>(why));
  }

  private void fail(Outcome.Failure<?> failure) {
    if (!ended) {
      cancel();
      listener.onFailure(failure);
    }
  }

  private void stopExpectingPush() {
    expectsPush = false;
    resume();
  }

  private void read(String name) {
    cursor.beginRead(name);
    Consumer<Outcome<ObjectState>> then =
        outcome ->
            outcome.match(state -> onRead(name, state), failure -> onReadFailed(name, failure));
    reads.put(name, calls.run(name, Command.READ_STATE, then));
  }

  private void onReadFailed(String name, Outcome.Failure<?> failure) {
    switch (failure.kind()) {
      // A read is safe to repeat even if it had an effect, which can only be to commit an expiry.
      case NOT_APPLIED, UNKNOWN -> {
        // Nodes may keep their streams and yet answer nothing, as when their disks hang.
        reads.put(name, calls.retryLater(() -> read(name)));
        reportOutage("cannot read " + Strings.quote(name) + ": " + failure.reason());
      }
      case THROWN -> {
        if (filter.exact()) {
          fail(failure);
        } else {
          skip(name, failure.reason());
        }
      }
      case DENIED -> fail(failure);
    }
  }

  private void onRead(String name, ObjectState state) {
    reads.remove(name);
    int fitting = READ_BYTES / (1 + state.bytes().length);
    window = Math.max(MIN_READS, Math.min(fitting, Math.min(window + 1, MAX_READS)));
    stopAwaiting(name);
    boolean live = !state.isAbsent() && listener.matches(state);
    if (cursor.endRead(name, live ? state.version() : 0)) {
      listener.onState(name, live ? state : ObjectState.absent(state.version()));
    }
    resume();
  }

  private void skip(String name, String why) {
    reads.remove(name);
    stopAwaiting(name);
    cursor.endUnreadable(name);
    listener.onUnreadable(name, why);
    resume();
  }

  private void stopAwaiting(String name) {
    if (awaited != null) {
      awaited.remove(name);
    }
  }

  private void loseMajority() {
    majorityLost = true;
    reportOutage("no majority of nodes answers (" + replicas.diagnostics() + ")");
  }

  private void reportOutage(String why) {
    current = false;
    awaited = null;
    if (!cutOff) {
      cutOff = true;
      listener.onCutOff(why);
    }
  }

  /**
   * Starts all scans and reads again, because only those that begin after an outage show what
   * existed at its end. A member that stayed connected may have hints waiting, and a read under way
   * may count an answer from before.
   */
  private void restart() {
    if (!ended && subscription != null) {
      reads.values().forEach(Cancellable::cancel);
      reads.keySet().forEach(cursor::abortRead);
      reads.clear();
      awaited = null;
      subscription.close();
      start();
    }
  }
}
