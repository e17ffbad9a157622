package io.quorate.client.internal.hints;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.quorum.Alarm;
import io.quorate.client.internal.quorum.Replicas;
import io.quorate.client.internal.quorum.Subscription;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.pipelined.Participant;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
import io.quorate.proto.internal.ReplicaProto;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One watch. A committed proposal is on a majority, so some member that we hear from hints at it,
 * or at one that descends from it. A hint is never delivered: it only makes us read the name, one
 * read after the other, and that is why the states are committed and in order.
 */
final class Watcher implements Watch, Subscription.Subscriber {
  private static final int MAX_READS = 16;
  private static final int MAX_DIRTY = 1024;
  private static final int MAX_NAMES = 1_000_000;
  private static final long READ_NANOS = SECONDS.toNanos(5);
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(200);

  /** A change of members, or a new connection, takes less. */
  private static final long OUTAGE_NANOS = SECONDS.toNanos(1);

  private static final Operation<State> READ = Operation.reading(state -> state);

  /** A name that is live, or is yet to be read. */
  private static final class Entry {
    /** The version that was delivered, or 0 if the observer knows the name as absent. */
    long version;

    /** The highest version hinted at since the latest read began. */
    long hinted;

    /** The seats whose present scan has named it. */
    int listedBy;
  }

  private final Loop loop;
  private final Replicas replicas;
  private final Participant participant;
  private final Observer observer;
  private final Consumer<Watcher> onEnd;
  private final Alarm outage;
  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private final Set<String> dirty = new LinkedHashSet<>();
  private final Map<String, Cancellable> reads = new LinkedHashMap<>();
  private @Nullable Subscription subscription;

  /** The names to be read before the observer is current; null until a majority has scanned. */
  private @Nullable Set<String> awaited;

  private boolean current;
  private boolean cutOff;
  private boolean over;

  Watcher(
      Loop loop,
      Replicas replicas,
      Participant participant,
      Observer observer,
      Consumer<Watcher> onEnd) {
    this.loop = loop;
    this.replicas = replicas;
    this.participant = participant;
    this.observer = observer;
    this.onEnd = onEnd;
    this.outage = new Alarm(loop, this::reportOutage);
  }

  void start(Scope scope) {
    subscription = replicas.subscribe(scope.text(), scope.exact(), this);
    onStreams();
  }

  @Override
  public void onHints(int seat, ReplicaProto.Hints hints) {
    int bit = 1 << seat;
    if (hints.getScanBegins()) {
      entries.values().forEach(entry -> entry.listedBy &= ~bit);
    }
    for (ReplicaProto.Hint hint : hints.getHintsList()) {
      Entry entry = entries.computeIfAbsent(hint.getName(), name -> new Entry());
      entry.listedBy |= bit;
      suspect(hint.getName(), entry, Math.max(1, hint.getVersion()));
    }
    if (hints.getScanEnds()) {
      // What the scan has left out may have been deleted, and forgotten, while we heard nothing.
      entries.forEach(
          (name, entry) -> suspect(name, entry, (entry.listedBy & bit) == 0 ? Long.MAX_VALUE : 0));
    }
    if (entries.size() > MAX_NAMES) {
      fail("a watch covers at most " + MAX_NAMES + " names");
    }
    resume();
  }

  @Override
  public void onStreams() {
    if (replicas.seemsReachable()) {
      outage.cancel();
    } else {
      outage.ringBy(loop.nanoTime() + OUTAGE_NANOS);
    }
  }

  @Override
  public void onRefused(String why) {
    fail(new Outcome.Denied<>(why));
  }

  @Override
  public void resume() {
    if (over || subscription == null) {
      return;
    }
    if (!current && awaited == null && subscription.isScanned()) {
      awaited = new HashSet<>(dirty);
      awaited.addAll(reads.keySet());
    }
    while (!dirty.isEmpty() && reads.size() < MAX_READS && observer.hasRoom()) {
      read(dirty.iterator().next());
    }
    if (dirty.size() < MAX_DIRTY) {
      subscription.askForMore();
    }
    if (awaited != null && awaited.isEmpty()) {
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

  /** Every committed state after the delivered one has a higher version. */
  private void suspect(String name, Entry entry, long version) {
    if (version > entry.version) {
      entry.hinted = Math.max(entry.hinted, version);
      if (!reads.containsKey(name)) {
        dirty.add(name);
      }
    }
  }

  private void read(String name) {
    Entry entry = requireNonNull(entries.get(name));
    entry.hinted = 0;
    dirty.remove(name);
    Consumer<Outcome<State>> then =
        outcome -> {
          if (outcome instanceof Outcome.Done<State> done) {
            found(name, entry, done.result());
          } else if (outcome instanceof Outcome.Denied<State>) {
            fail(outcome);
          } else {
            reads.put(name, loop.schedule(RETRY_NANOS, () -> read(name)));
          }
        };
    reads.put(name, participant.submit(name, READ, READ_NANOS, then));
  }

  private void found(String name, Entry entry, State state) {
    reads.remove(name);
    boolean live = !state.isAbsent() && observer.covers(state);
    long before = entry.version;
    entry.version = live ? state.version() : 0;
    // A hint that came during the read may be about a later state.
    boolean again = entry.hinted > entry.version;
    if (again) {
      dirty.add(name);
    } else if (!live) {
      entries.remove(name);
    }
    if (awaited != null) {
      awaited.remove(name);
    }
    if (entry.version != before) {
      observer.onState(name, live ? state : State.absent(state.version()));
    }
    resume();
  }

  private void reportOutage() {
    current = false;
    awaited = null;
    if (!cutOff) {
      cutOff = true;
      observer.onCutOff("no majority of nodes answers (" + replicas.troubles() + ")");
    }
  }
}
