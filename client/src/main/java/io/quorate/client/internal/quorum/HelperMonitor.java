package io.quorate.client.internal.quorum;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.function.LongSupplier;

/**
 * Decides whether a helper has fallen silent. A slow answer shows nothing, since a request may be
 * waiting for its turn. So after a short silence the helper gets a probe, which it answers as soon
 * as a majority has answered it. A wrong suspicion costs a take-over, and never safety.
 */
final class HelperMonitor {
  private static final long MIN_PROBE_AFTER_NANOS = MILLISECONDS.toNanos(25);
  private static final long MIN_TIMEOUT_NANOS = MILLISECONDS.toNanos(60);

  /** High enough for a helper on another continent. Its first answers bring it down. */
  private static final long FIRST_ROUND_TRIP_NANOS = MILLISECONDS.toNanos(200);

  private static final long MAX_ROUND_TRIP_NANOS = SECONDS.toNanos(1);

  /** A probe waits behind the requests before it. This allows for a link of 10 MB a second. */
  private static final long NANOS_PER_BYTE = 100;

  private final EventLoop loop;
  private final LongSupplier openBytes;
  private final Runnable sendProbe;
  private final Runnable onSuspected;
  private final DeadlineTimer timer;

  private long roundTripNanos = FIRST_ROUND_TRIP_NANOS;

  /** Whether the helper has to show that it is alive, and since when it has not. */
  private boolean expecting;

  private long silentSince;
  private boolean probing;
  private long probeSentAt;
  private boolean suspected;

  /** Until then it is probed even with no request open. */
  private long probingUntil;

  private boolean heardWhileProbing;

  HelperMonitor(EventLoop loop, LongSupplier openBytes, Runnable sendProbe, Runnable onSuspected) {
    this.loop = loop;
    this.openBytes = openBytes;
    this.sendProbe = sendProbe;
    this.onSuspected = onSuspected;
    this.timer = new DeadlineTimer(loop, this::check);
    this.probingUntil = loop.nanoTime();
  }

  boolean isSuspected() {
    return suspected;
  }

  long roundTripNanos() {
    return roundTripNanos;
  }

  void expectAnswer(long now) {
    if (!expecting) {
      expecting = true;
      silentSince = now;
      timer.fireNoLaterThan(now + probeAfterNanos());
    }
  }

  /** Keeps probing for a while, even with no request open. */
  void probeFor(long nanos) {
    long now = loop.nanoTime();
    if (now - probingUntil >= 0) {
      heardWhileProbing = false;
      probe(now);
    }
    probingUntil = now + nanos;
    expectAnswer(now);
  }

  /** Whether the helper has answered since {@link #probeFor} began to probe, and still does. */
  boolean hasAnsweredProbing() {
    return heardWhileProbing && !suspected;
  }

  /**
   * An answer may have waited at the helper, so it can only show that the round trip is shorter.
   */
  void onAnswer(long sentAt, long now) {
    if (now - sentAt < roundTripNanos) {
      roundTripNanos -= (roundTripNanos - (now - sentAt)) * 7 / 8;
    }
    onHeard(now);
  }

  void onProbeAnswered(long now) {
    if (probing) {
      probing = false;
      // A helper that was frozen is not that far away, so one probe raises the estimate only so
      // much.
      long sample = Math.min(now - probeSentAt, 4 * roundTripNanos + MIN_TIMEOUT_NANOS);
      roundTripNanos = Math.min((roundTripNanos + 3 * sample) / 4, MAX_ROUND_TRIP_NANOS);
      suspected = false;
      onHeard(now);
    }
  }

  void close() {
    timer.cancel();
  }

  private void onHeard(long now) {
    heardWhileProbing = true;
    expecting = false;
    if (openBytes.getAsLong() > 0 || now - probingUntil < 0) {
      expectAnswer(now);
    } else {
      timer.cancel(); // It would wake an idle client for nothing.
    }
  }

  private void check() {
    if (!expecting || suspected) {
      return;
    }
    long now = loop.nanoTime();
    if (!probing && now - silentSince >= probeAfterNanos()) {
      probe(now);
    }
    long due =
        probing
            ? (silentSince - probeSentAt > 0 ? silentSince : probeSentAt) + timeoutNanos()
            : silentSince + probeAfterNanos();
    if (due - now > 0) {
      timer.fireNoLaterThan(due);
    } else {
      suspected = true; // Only the probe's answer ends this.
      onSuspected.run();
    }
  }

  private void probe(long now) {
    if (!probing) {
      probing = true;
      probeSentAt = now;
      sendProbe.run();
    }
  }

  private long probeAfterNanos() {
    return Math.max(MIN_PROBE_AFTER_NANOS, roundTripNanos + roundTripNanos / 2);
  }

  private long timeoutNanos() {
    return MIN_TIMEOUT_NANOS + 2 * roundTripNanos + NANOS_PER_BYTE * openBytes.getAsLong();
  }
}
