package io.quorate.client.internal.hints;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Alarm;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.client.internal.quorum.Subscription;
import io.quorate.client.internal.quorum.Text;
import io.quorate.client.internal.quorum.Wire;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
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
final class Watcher implements Watch, Subscription.Subscriber {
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

  private static final Operation<State> READ = Operation.reading(state -> state);

  private final Loop loop;
  private final Replicas replicas;
  private final Participant participant;
  private final Scope scope;
  private final Observer observer;
  private final Consumer<Watcher> onEnd;
  private final Alarm outage;
  private final Witnesses witnesses;
  private final Versions versions = new Versions();
  private final Map<String, Cancellable> reads = new LinkedHashMap<>();
  private @Nullable Subscription subscription;

  /** The names to be read before the observer is current; null until a majority has scanned. */
  private @Nullable Set<String> awaited;

  private int window = MIN_READS;
  private boolean current;
  private boolean cutOff;
  private boolean majorityLost;
  private boolean over;

  Watcher(
      Loop loop,
      Replicas replicas,
      Participant participant,
      Scope scope,
      Observer observer,
      Consumer<Watcher> onEnd) {
    this.loop = loop;
    this.replicas = replicas;
    this.participant = participant;
    this.scope = scope;
    this.observer = observer;
    this.onEnd = onEnd;
    this.outage = new Alarm(loop, this::loseMajority);
    this.witnesses = new Witnesses(loop, replicas, observer::onCommitted, this::resume);
  }

  void start() {
    subscription = replicas.subscribe(scope.text(), scope.exact(), scope.bell(), this);
    onStreams();
  }

  @Override
  public void onHints(int seat, ReplicaProto.Hints hints) {
    if (hints.hasBequest()) {
      observer.onBequest(Wire.decode(hints.getBequest()));
    }
    versions.note(seat, hints);
    if (versions.size() > MAX_NAMES) {
      fail("a watch covers at most " + MAX_NAMES + " names");
    } else if (subscription != null) {
      witnesses.hear(seat, hints, subscription);
    }
    resume();
  }

  @Override
  public void onStreams() {
    witnesses.clear();
    if (!replicas.seemsReachable()) {
      outage.ringBy(loop.nanoTime() + OUTAGE_NANOS);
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
      observer.holding(versions.bytes());
    }
    if (over || subscription == null) {
      return;
    }
    Set<String> dirty = versions.dirty();
    if (!current && awaited == null && subscription.isScanned()) {
      awaited = new HashSet<>(dirty);
      awaited.addAll(reads.keySet());
    }
    while (!dirty.isEmpty() && reads.size() < window && observer.hasRoom()) {
      String name = dirty.iterator().next();
      if (versions.settle(name, observer.knownVersion())) {
        arrived(name);
      } else if (witnesses.areAwaited()) {
        break;
      } else {
        read(name);
      }
    }
    if (!scope.exact() && dirty.size() < MAX_DIRTY) {
      subscription.askForMore();
    }
    if (awaited != null && awaited.isEmpty() && observer.hasRoom()) {
      awaited = null;
      current = true;
      cutOff = false;
      observer.onCurrent();
    }
  }

  @Override
  public void cancel() {
    if (!over) {
      over = true;
      outage.cancel();
      witnesses.close();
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

  private void fail(Outcome<?> failure) {
    if (!over) {
      cancel();
      observer.onFailure(failure);
    }
  }

  private void read(String name) {
    versions.beginRead(name);
    Consumer<Outcome<State>> then =
        outcome -> {
          if (outcome instanceof Outcome.Done<State> done) {
            found(name, done.result());
          } else if (outcome instanceof Outcome.NotApplied<State> failure) {
            // Nodes may keep their streams and yet answer nothing, as when their disks hang.
            reads.put(name, loop.schedule(RETRY_NANOS, () -> read(name)));
            reportOutage("cannot read " + Text.quote(name) + ": " + failure.reason());
          } else if (outcome instanceof Outcome.Threw<State> threw && !scope.exact()) {
            skip(name, String.valueOf(threw.thrown().getMessage()));
          } else {
            fail(outcome);
          }
        };
    reads.put(name, participant.submit(name, READ, READ_NANOS, then));
  }

  private void found(String name, State state) {
    reads.remove(name);
    int fitting = READ_BYTES / (1 + state.bytes().length);
    window = Math.max(MIN_READS, Math.min(fitting, Math.min(window + 1, MAX_READS)));
    arrived(name);
    boolean live = !state.isAbsent() && observer.covers(state);
    if (versions.endRead(name, live ? state.version() : 0)) {
      observer.onState(name, live ? state : State.absent(state.version()));
    }
    resume();
  }

  private void skip(String name, String why) {
    reads.remove(name);
    arrived(name);
    versions.endUnreadable(name);
    observer.onUnreadable(name, why);
    resume();
  }

  private void arrived(String name) {
    if (awaited != null) {
      awaited.remove(name);
    }
  }

  private void loseMajority() {
    majorityLost = true;
    reportOutage("no majority of nodes answers (" + replicas.troubles() + ")");
  }

  private void reportOutage(String why) {
    current = false;
    awaited = null;
    if (!cutOff) {
      cutOff = true;
      observer.onCutOff(why);
    }
  }

  /**
   * Only scans and reads that begin after an outage show what existed at its end. A member that we
   * kept may have hints waiting, and a read under way may count an answer from before.
   */
  private void restart() {
    if (!over && subscription != null) {
      reads.values().forEach(Cancellable::cancel);
      reads.keySet().forEach(versions::abandonRead);
      reads.clear();
      awaited = null;
      subscription.close();
      start();
    }
  }
}
