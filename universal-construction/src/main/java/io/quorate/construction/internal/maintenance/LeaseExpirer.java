package io.quorate.construction.internal.maintenance;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.DeadlineTimer;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Command;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.TimedLease;
import io.quorate.construction.internal.type.ExpireLeases;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Times the leases of one object on this process's monotonic clock, and ends those that it has seen
 * unrenewed for their whole length. Nodes keep one, and so do clients that wait for a lock or an
 * item.
 *
 * <p>It never ends a lease before its holder expects that. The holder counts from when it sent a
 * renewal, which is before anybody can see it, and a lease is ended only at that very renewal. The
 * type's {@link ObjectType#maintenance} says whether uncommitted states may be shown.
 */
public final class LeaseExpirer {
  /** Many processes see a renewal at the same moment, and one of them is enough to end it. */
  private static final long STAGGER_NANOS = MILLISECONDS.toNanos(20);

  private final BackgroundCalls calls;
  private final EventLoop loop;
  private final String name;
  private final Consumer<ObjectState> onRead;
  private final DeadlineTimer timer;
  private final long staggerNanos;

  /** When each lease will be overdue. */
  private Map<TimedLease, Long> deadlines = Map.of();

  private String type = "";
  private boolean calling;

  /**
   * Creates an expirer.
   *
   * @param onRead gets the committed states that the expirer's own calls find. It has to show the
   *     expirer those that are to be timed further, or else clear it.
   */
  public LeaseExpirer(BackgroundCalls calls, String name, Consumer<ObjectState> onRead) {
    this.calls = calls;
    this.loop = calls.loop();
    this.name = name;
    this.onRead = onRead;
    this.timer = new DeadlineTimer(loop, () -> callIfOverdue(false));
    this.staggerNanos = loop.random().nextLong(STAGGER_NANOS);
  }

  /** Starts to time the leases that are new or renewed, and forgets those that are gone. */
  public void observe(String objectType, List<TimedLease> leases) {
    long now = loop.nanoTime();
    Map<TimedLease, Long> next = new HashMap<>();
    leases.forEach(lease -> next.put(lease, deadlines.getOrDefault(lease, now + lease.nanos())));
    type = objectType;
    deadlines = next;
    setTimer(0);
  }

  /** How many leases it times. */
  public int size() {
    return deadlines.size();
  }

  public void clear() {
    deadlines = Map.of();
    timer.cancel();
  }

  private void setTimer(long minNanos) {
    if (!calling && !deadlines.isEmpty()) {
      long now = loop.nanoTime();
      long nanos = deadlines.values().stream().mapToLong(due -> due - now).min().orElseThrow();
      timer.fireNoLaterThan(now + Math.max(minNanos, nanos) + staggerNanos);
    }
  }

  /** It reads first, because what it saw may be stale, and an update would disturb the writers. */
  private void callIfOverdue(boolean justRead) {
    long now = loop.nanoTime();
    Set<TimedLease> overdue = new HashSet<>(deadlines.keySet());
    overdue.removeIf(lease -> requireNonNull(deadlines.get(lease)) - now > 0);
    if (overdue.isEmpty()) {
      setTimer(0);
      return;
    }
    calling = true;
    calls.run(
        name,
        justRead ? new ExpireLeases(type, overdue) : Command.READ_STATE,
        outcome -> onCallEnded(justRead, outcome));
  }

  private void onCallEnded(boolean wasExpiry, Outcome<ObjectState> outcome) {
    outcome.match(
        onRead,
        failure -> {
          if (failure.kind() == Outcome.Failure.Kind.THROWN) {
            onRead.accept(ObjectState.absent(0)); // Nothing can be done for an unreadable object.
          }
        });
    calling = false;
    if (outcome.isSuccess() && !wasExpiry) {
      callIfOverdue(true);
    } else {
      setTimer(outcome.isSuccess() ? 0 : BackgroundCalls.RETRY_NANOS);
    }
  }
}
