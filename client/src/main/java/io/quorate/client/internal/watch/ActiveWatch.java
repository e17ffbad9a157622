package io.quorate.client.internal.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.HintSubscription;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.client.internal.wire.Strings;
import io.quorate.client.internal.wire.WireCodec;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.proto.internal.ReplicaProto;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One watch. A committed proposal is on a majority, so some member that we hear from hints at it,
 * or at one that descends from it. A hint is no state: it only makes us read the name, one read
 * after the other, and that is why the states are committed and in order.
 */
final class ActiveWatch implements WatchHandle, HintSubscription.Subscriber {
  private static final int MIN_READS = 2;
  private static final int MAX_READS = 16;

  /** What the reads under way should bring at most, since the observer has to take all of it. */
  private static final int READ_BYTES = 2 << 20;

  private static final int MAX_DIRTY = 1024;
  private static final int MAX_NAMES = 1_000_000;
  private static final long READ_NANOS = SECONDS.toNanos(5);
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(200);

  /** A change of members, or a new connection, takes less. */
  private static final long OUTAGE_NANOS = SECONDS.toNanos(1);

  private static final Operation<ObjectState> READ = Command.READ_STATE;

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final Participant participant;
  private final WatchFilter filter;
  private final WatchListener listener;
  private final Consumer<ActiveWatch> onEnd;
  private final DeadlineTimer outage;
  private final CommitDetector commitDetector;
  private final WatchCursor cursor = new WatchCursor();
  private final Map<String, Cancellable> reads = new LinkedHashMap<>();
  private @Nullable HintSubscription subscription;

  /** The names to be read before the observer is current; null until a majority has scanned. */
  private @Nullable Set<String> awaited;

  private int window = MIN_READS;
  private boolean current;
  private boolean cutOff;
  private boolean majorityLost;
  private boolean over;

  ActiveWatch(
      EventLoop loop,
      ReplicaSetClient replicas,
      Participant participant,
      WatchFilter filter,
      WatchListener listener,
      Consumer<ActiveWatch> onEnd) {
    this.loop = loop;
    this.replicas = replicas;
    this.participant = participant;
    this.filter = filter;
    this.listener = listener;
    this.onEnd = onEnd;
    this.outage = new DeadlineTimer(loop, this::loseMajority);
    this.commitDetector = new CommitDetector(loop, replicas, listener::onCommitted, this::resume);
  }

  void start() {
    subscription = replicas.subscribe(filter.text(), filter.exact(), filter.watcherId(), this);
    onStreams();
  }

  @Override
  public void onHints(int voter, ReplicaProto.Hints hints) {
    if (hints.hasBequest()) {
      listener.onHandOff(WireCodec.decode(hints.getBequest()));
    }
    cursor.onHints(voter, hints);
    if (cursor.size() > MAX_NAMES) {
      fail("a watch covers at most " + MAX_NAMES + " names");
    } else if (subscription != null) {
      commitDetector.onHints(voter, hints, subscription);
    }
    resume();
  }

  @Override
  public void onStreams() {
    commitDetector.clear();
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
    if (!over) {
      listener.onMemoryUsage(cursor.bytes());
    }
    if (over || subscription == null) {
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
        arrived(name);
      } else if (commitDetector.areAwaited()) {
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
    if (!over) {
      over = true;
      outage.cancel();
      commitDetector.close();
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
    if (!over) {
      cancel();
      listener.onFailure(failure);
    }
  }

  private void read(String name) {
    cursor.beginRead(name);
    Consumer<Outcome<ObjectState>> then =
        outcome -> {
          if (outcome instanceof Outcome.Success<ObjectState> done) {
            found(name, done.result());
          } else if (outcome instanceof Outcome.NotApplied<ObjectState> failure) {
            // Nodes may keep their streams and yet answer nothing, as when their disks hang.
            reads.put(name, loop.schedule(RETRY_NANOS, () -> read(name)));
            reportOutage("cannot read " + Strings.quote(name) + ": " + failure.reason());
          } else if (outcome instanceof Outcome.Thrown<ObjectState> threw && !filter.exact()) {
            skip(name, String.valueOf(threw.cause().getMessage()));
          } else {
            fail((Outcome.Failure<?>) outcome);
          }
        };
    reads.put(name, participant.submit(name, READ, READ_NANOS, then));
  }

  private void found(String name, ObjectState state) {
    reads.remove(name);
    int fitting = READ_BYTES / (1 + state.bytes().length);
    window = Math.max(MIN_READS, Math.min(fitting, Math.min(window + 1, MAX_READS)));
    arrived(name);
    boolean live = !state.isAbsent() && listener.matches(state);
    if (cursor.endRead(name, live ? state.version() : 0)) {
      listener.onState(name, live ? state : ObjectState.absent(state.version()));
    }
    resume();
  }

  private void skip(String name, String why) {
    reads.remove(name);
    arrived(name);
    cursor.endUnreadable(name);
    listener.onUnreadable(name, why);
    resume();
  }

  private void arrived(String name) {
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
   * Only scans and reads that begin after an outage show what existed at its end. A member that we
   * kept may have hints waiting, and a read under way may count an answer from before.
   */
  private void restart() {
    if (!over && subscription != null) {
      reads.values().forEach(Cancellable::cancel);
      reads.keySet().forEach(cursor::abortRead);
      reads.clear();
      awaited = null;
      subscription.close();
      start();
    }
  }
}
