package io.quorate.server.internal.maintenance;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.quorum.AckPolicy;
import io.quorate.client.internal.quorum.ReplicaSetClient;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.proto.internal.ReplicaProto.Member;
import io.quorate.proto.internal.ReplicaProto.Question;
import io.quorate.server.internal.replica.NodeStatus;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/**
 * Reads the wall clocks of the other members every few seconds. It gives tombstone purges a time
 * that has passed on all of them, and warns the operator when this node's clock differs from the
 * rest.
 */
public final class MemberClocks {
  private static final long INTERVAL_NANOS = SECONDS.toNanos(5);

  /** A minute's worth of readings, so that a short jump does no harm even to a cluster of one. */
  private static final int OWN_READINGS = 12;

  /**
   * The skew that is worth a warning. Synchronised clocks agree far better than this, and keys
   * expire early or late by the skew.
   */
  private static final long WARN_MICROS = SECONDS.toMicros(1);

  /** A wall clock's time, carried forward on our monotonic clock, which no jump affects. */
  private record Reading(long wallMicros, long takenAt) {
    long at(long nanoTime) {
      return wallMicros + NANOSECONDS.toMicros(nanoTime - takenAt);
    }
  }

  /** How far a member's clock was ahead of ours at least, beyond what the round trip explains. */
  private record PeerClock(Reading reading, long aheadMicros) {}

  private final EventLoop loop;
  private final ReplicaSetClient replicas;
  private final NodeStatus status;
  private final Consumer<String> warn;
  private final DeadlineTimer timer;
  private final Deque<Reading> own = new ArrayDeque<>();

  // By incarnation.
  private final Map<Long, PeerClock> peers = new HashMap<>();
  private final Set<Long> asking = new HashSet<>();

  private volatile long skewMicros;
  private boolean warned;

  public MemberClocks(ClientContext context, NodeStatus status, Consumer<String> warn) {
    this.loop = context.loop();
    this.replicas = context.replicas();
    this.status = status;
    this.warn = warn;
    this.timer = new DeadlineTimer(loop, this::readAll);
  }

  public void start() {
    readAll();
  }

  public void stop() {
    timer.cancel();
  }

  /** Reads the clocks of members that have come into reach, so that purges need not wait. */
  public void onPeersChanged() {
    loop.execute(() -> others().stream().filter(id -> !peers.containsKey(id)).forEach(this::ask));
  }

  /**
   * The time on the slowest of the members' clocks, or nothing while one of them is unknown. A
   * member of the first release never tells its time, but it purges all names by itself.
   */
  OptionalLong earliestMicros() {
    long now = loop.nanoTime();
    long earliest = loop.wallMicros();
    for (Reading reading : own) {
      earliest = Math.min(earliest, reading.at(now));
    }
    for (long incarnation : others()) {
      PeerClock peer = peers.get(incarnation);
      if (peer == null) {
        return OptionalLong.empty();
      }
      earliest = Math.min(earliest, peer.reading().at(now));
    }
    return OptionalLong.of(earliest);
  }

  /** How far our clock is ahead of the median of the members in reach. Any thread may call this. */
  public long skewMicros() {
    return skewMicros;
  }

  private void readAll() {
    timer.fireNoLaterThan(loop.nanoTime() + INTERVAL_NANOS);
    own.add(new Reading(loop.wallMicros(), loop.nanoTime()));
    if (own.size() > OWN_READINGS) {
      own.remove();
    }
    List<Long> others = others();
    peers.keySet().removeIf(id -> !others.contains(id) || !replicas.seemsReachable(only(id)));
    others.forEach(this::ask);
    reportOnceAllHaveAnswered();
  }

  private void ask(long incarnation) {
    AckPolicy member = only(incarnation);
    if (!replicas.seemsReachable(member) || !asking.add(incarnation)) {
      return;
    }
    long askedAt = loop.nanoTime();
    // Every release answers this question, and a floor of 0 changes nothing.
    replicas.ask(
        member,
        Question.newBuilder().setFloor(0),
        answers -> onAnswer(incarnation, askedAt, answers.get(0).getClock()),
        why -> onAnswer(incarnation, askedAt, 0));
  }

  /** The member read its clock at some moment since we asked, so the reading is never ahead. */
  private void onAnswer(long incarnation, long askedAt, long theirs) {
    asking.remove(incarnation);
    if (theirs == 0) {
      peers.remove(incarnation);
    } else {
      long now = loop.nanoTime();
      long oursAtAnswer = loop.wallMicros();
      long oursAtQuestion = oursAtAnswer - NANOSECONDS.toMicros(now - askedAt);
      long closest = Math.max(oursAtQuestion, Math.min(theirs, oursAtAnswer));
      peers.put(incarnation, new PeerClock(new Reading(theirs, now), theirs - closest));
    }
    reportOnceAllHaveAnswered();
  }

  private void reportOnceAllHaveAnswered() {
    if (!asking.isEmpty()) {
      return;
    }
    long[] ahead =
        LongStream.concat(
                LongStream.of(0), peers.values().stream().mapToLong(PeerClock::aheadMicros))
            .sorted()
            .toArray();
    // Of two middle clocks the further one counts, so that both halves of a split report it.
    long lower = ahead[(ahead.length - 1) / 2];
    long upper = ahead[ahead.length / 2];
    long skew = Math.abs(lower) > Math.abs(upper) ? -lower : -upper;
    skewMicros = skew;
    if (Math.abs(skew) > WARN_MICROS && !warned) {
      warned = true;
      warn.accept(
          String.format(
              Locale.ROOT,
              "This node's clock is %.1f s %s the other members'. Keys may expire early or late,"
                  + " and deleted ones keep their space for longer. Check the time service.",
              Math.abs(skew) / 1e6,
              skew > 0 ? "ahead of" : "behind"));
    } else if (Math.abs(skew) < WARN_MICROS / 2) {
      warned = false;
    }
  }

  private List<Long> others() {
    long self = status.node().getIncarnation();
    return status.node().getConfiguration().getMembersList().stream()
        .map(Member::getIncarnation)
        .filter(incarnation -> incarnation != self)
        .toList();
  }

  private AckPolicy only(long incarnation) {
    return new AckPolicy.Single(status.epoch(), incarnation);
  }
}
