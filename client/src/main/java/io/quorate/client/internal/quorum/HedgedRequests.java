package io.quorate.client.internal.quorum;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongSupplier;

/**
 * Sends a request at first to only as many members as it needs. The others get it a few
 * milliseconds later if it is still unanswered, or if it writes. That saves a helper a third of the
 * messages and syncs. An ordinary client asks all members at once, so that a dead one costs it no
 * time at all.
 */
final class HedgedRequests {
  private static final long MIN_DELAY_NANOS = MILLISECONDS.toNanos(8);

  private record Pending(QuorumRequest<?> request, int asked) {}

  private final EventLoop loop;
  private final ReplicaStreams streams;
  private final LongSupplier roundTripNanos;
  private final DeadlineTimer timer;

  /** Oldest first. Invariant: the timer is set unless this is empty. */
  private final Deque<Pending> pending = new ArrayDeque<>();

  /** The voters whose answers last made a majority, which are likely to be the fastest. */
  private int fastest;

  HedgedRequests(EventLoop loop, ReplicaStreams streams, LongSupplier roundTripNanos) {
    this.loop = loop;
    this.streams = streams;
    this.roundTripNanos = roundTripNanos;
    this.timer = new DeadlineTimer(loop, this::askTheOthers);
  }

  void onMajority(int voters) {
    fastest = voters;
  }

  /** Returns the voters to ask at first. */
  int start(QuorumRequest<?> request) {
    if (!streams.wouldMeet(request.ackPolicy(), fastest)) {
      return -1;
    }
    pending.add(new Pending(request, fastest));
    timer.fireNoLaterThan(request.sentAt + delayNanos());
    return fastest;
  }

  void close() {
    timer.cancel();
  }

  private void askTheOthers() {
    long due = loop.nanoTime() - delayNanos();
    while (!pending.isEmpty()
        && (!pending.element().request().isOpen()
            || pending.element().request().sentAt - due <= 0)) {
      Pending first = pending.remove();
      for (Outbox outbox : streams.outboxes()) {
        if (first.request().isWorthSending() && (first.asked() & 1 << outbox.voter()) == 0) {
          outbox.add(first.request());
          streams.flushSoon();
        }
      }
    }
    if (!pending.isEmpty()) {
      timer.fireNoLaterThan(pending.element().request().sentAt + delayNanos());
    }
  }

  private long delayNanos() {
    return Math.max(MIN_DELAY_NANOS, 2 * roundTripNanos.getAsLong());
  }
}
