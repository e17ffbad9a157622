package io.quorate.construction.internal.maintenance;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.semaphore.LeaseEntry;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Times the leases of one line on this process's monotonic clock, and ends those that it has seen
 * unrenewed for their whole length. Waiters and nodes both keep one.
 *
 * <p>It may be shown any state, however old or uncommitted. A beat is seen only after its renewal
 * was sent, which is when the holder began to count, and a claim is ended only at that very beat.
 */
public final class LeaseExpirer {
  /** Many lookouts see a beat at the same moment, and one of them is enough to end it. */
  private static final long STAGGER_NANOS = MILLISECONDS.toNanos(20);

  private static final long CALL_NANOS = SECONDS.toNanos(2);
  private static final long RETRY_NANOS = MILLISECONDS.toNanos(100);

  private record Sighting(long beat, long due) {}

  private final SemaphoreCalls backgroundCalls;
  private final EventLoop loop;
  private final Consumer<SemaphoreState> onAnswer;
  private Map<Long, Sighting> sightings = Map.of();
  private String type = "";
  private @Nullable Cancellable timer;
  private long ringsAt;
  private boolean calling;

  /**
   * Creates a lookout.
   *
   * @param onAnswer gets the committed lines that its own calls find, and has to show it those that
   *     it should go on timing
   */
  public LeaseExpirer(SemaphoreCalls backgroundCalls, Consumer<SemaphoreState> onAnswer) {
    this.backgroundCalls = backgroundCalls;
    this.loop = backgroundCalls.loop();
    this.onAnswer = onAnswer;
  }

  public void observe(SemaphoreState line) {
    long now = loop.nanoTime();
    Map<Long, Sighting> next = new HashMap<>();
    for (LeaseEntry claim : line.entries()) {
      Sighting known = sightings.get(claim.id());
      boolean same = known != null && known.beat() == claim.renewalNonce();
      next.put(
          claim.id(), same ? known : new Sighting(claim.renewalNonce(), now + claim.leaseNanos()));
    }
    type = line.type();
    sightings = next;
    arm(0);
  }

  /** How many leases it times. */
  public int size() {
    return sightings.size();
  }

  /** Forgets all leases. */
  public void clear() {
    sightings = Map.of();
    disarm();
  }

  private void arm(long minNanos) {
    if (calling || sightings.isEmpty()) {
      return;
    }
    long now = loop.nanoTime();
    long nanos = Long.MAX_VALUE;
    for (Sighting sighting : sightings.values()) {
      nanos = Math.min(nanos, Math.max(minNanos, sighting.due() - now));
    }
    if (timer == null || now + nanos - ringsAt < 0) {
      disarm();
      ringsAt = now + nanos;
      timer = loop.schedule(nanos + loop.random().nextLong(STAGGER_NANOS), this::onTimer);
    }
  }

  private void disarm() {
    if (timer != null) {
      timer.cancel();
      timer = null;
    }
  }

  /** Reads first, because what it saw may be stale, and an update would disturb the others. */
  private void onTimer() {
    timer = null;
    if (overdue().isEmpty()) {
      arm(0);
    } else {
      call(SemaphoreType.read(type), this::expire);
    }
  }

  private void expire() {
    Map<Long, Long> overdue = overdue();
    if (overdue.isEmpty()) {
      arm(0);
    } else {
      call(SemaphoreType.expire(type, overdue), () -> arm(0));
    }
  }

  private void call(Operation<SemaphoreState> operation, Runnable then) {
    calling = true;
    backgroundCalls.run(
        operation,
        CALL_NANOS,
        outcome -> {
          if (outcome instanceof Outcome.Success<SemaphoreState> done) {
            onAnswer.accept(done.result());
            calling = false;
            then.run();
            return;
          }
          if (outcome
              instanceof Outcome.Thrown<SemaphoreState>) { // The name has been put to another use.
            onAnswer.accept(SemaphoreState.absent(0));
          }
          calling = false;
          arm(RETRY_NANOS);
        });
  }

  private Map<Long, Long> overdue() {
    long now = loop.nanoTime();
    Map<Long, Long> beats = new HashMap<>();
    sightings.forEach(
        (id, sighting) -> {
          if (now - sighting.due() >= 0) {
            beats.put(id, sighting.beat());
          }
        });
    return beats;
  }
}
