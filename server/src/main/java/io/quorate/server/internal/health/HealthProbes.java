package io.quorate.server.internal.health;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Answers the liveness and readiness probes from the latest {@link HealthSnapshot}. It does so on
 * any thread, without waiting for the node's loop or its disk. The probes are served before the
 * node's other parts exist, so those are connected later.
 */
public final class HealthProbes {
  /** Longer than any pause of a sound JVM, and than any call waits by default. */
  private static final long STUCK_NANOS = SECONDS.toNanos(10);

  private final LongSupplier clock;
  private volatile LongSupplier syncingNanos = () -> 0;
  private volatile LongSupplier clockSkewMicros = () -> 0;
  private volatile @Nullable HealthSnapshot snapshot;
  private volatile boolean stopping;

  /** Takes the clock of the node's loop. */
  public HealthProbes(LongSupplier clock) {
    this.clock = clock;
  }

  public void update(HealthSnapshot latest) {
    snapshot = latest;
  }

  /** Sets the source for how long the sync that is under way has taken. */
  public void followSyncs(LongSupplier nanos) {
    syncingNanos = nanos;
  }

  /** Sets the source for how far the node's clock is ahead of the other members'. */
  public void followClockSkew(LongSupplier micros) {
    clockSkewMicros = micros;
  }

  public void stop() {
    stopping = true;
  }

  /**
   * A node that is not live gets restarted, so only a stuck loop counts. A start may be slow, and a
   * stop ends by itself.
   */
  public Optional<String> whyNotLive() {
    HealthSnapshot last = snapshot;
    long still = last == null || stopping ? 0 : clock.getAsLong() - last.takenAt();
    return still > STUCK_NANOS
        ? Optional.of("the node's loop has stood still for " + NANOSECONDS.toSeconds(still) + " s")
        : Optional.empty();
  }

  /**
   * A rolling restart stops the next node once this one is ready, so ready means that its vote
   * counts. It need not have caught up: any majority has all that was acknowledged.
   */
  public Optional<String> whyNotReady() {
    HealthSnapshot last = snapshot;
    if (stopping || last == null) {
      return Optional.of(stopping ? "the node is stopping" : "the node is starting");
    }
    return whyNotLive().or(() -> Optional.ofNullable(whyNoVote(last)));
  }

  Optional<HealthSnapshot> snapshot() {
    return Optional.ofNullable(snapshot);
  }

  long clockSkewMicros() {
    return clockSkewMicros.getAsLong();
  }

  long syncingNanos() {
    return syncingNanos.getAsLong();
  }

  private @Nullable String whyNoVote(HealthSnapshot last) {
    if (last.diskFailure() != null) {
      // The failure's own text has paths in it, and anybody may call the probe.
      return "the disk is out of service; see the log";
    } else if (syncingNanos() > STUCK_NANOS) {
      return "the disk does not answer";
    }
    return switch (last.node().getStanding()) {
      case STANDING_SERVING ->
          last.hasMajority() ? null : "the node cannot reach a majority, or its own address";
      case STANDING_STRANGER -> "the node has no data, and waits to be added";
      case STANDING_JOINING, STANDING_CATCHING_UP -> "the node is copying the others' data";
      case STANDING_REMOVED -> "the node is no member any more";
      default -> "the node waits until all the first members have started";
    };
  }
}
