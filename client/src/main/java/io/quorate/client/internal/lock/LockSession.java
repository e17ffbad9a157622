package io.quorate.client.internal.lock;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.client.internal.watch.WatchService;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.cell.Cell;
import io.quorate.construction.internal.maintenance.LeaseExpirer;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.pipelined.ProposalCodec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One client's claims in one line. They share what any of them learns, a watch and a lookout. */
final class LockSession {

  private static final long RETRY_NANOS = MILLISECONDS.toNanos(10);

  private final SemaphoreCalls backgroundCalls;
  private final PendingCleanups cleanups;
  private final Runnable onClose;
  private final LeaseExpirer expirer;
  private final LockWatch watch;
  private final TicketHandoff handoff;
  private final Set<AcquireAttempt> attempts = new LinkedHashSet<>();
  private final Map<Long, LeaseKeepAlive> keepAlives = new LinkedHashMap<>();

  /** The newest committed line that had claims. An absent state's version orders nothing. */
  private SemaphoreState latest = SemaphoreState.absent(0);

  /** The latest bid, unless there has been a release since, whose caller may be back at once. */
  private @Nullable AcquireAttempt latestAttempt;

  private boolean reconcileQueued;
  private boolean closed;

  LockSession(
      SemaphoreCalls backgroundCalls,
      WatchService watches,
      PendingCleanups cleanups,
      Runnable onClose) {
    this.cleanups = cleanups;
    this.backgroundCalls = backgroundCalls;
    this.onClose = onClose;
    this.expirer =
        new LeaseExpirer(backgroundCalls.calls(), backgroundCalls.name(), this::onExpirerRead);
    this.watch = new LockWatch(backgroundCalls.loop(), watches, backgroundCalls.name(), this);
    this.handoff = new TicketHandoff(backgroundCalls, watch.watcherId());
  }

  SemaphoreCalls backgroundCalls() {
    return backgroundCalls;
  }

  long watcherId() {
    return watch.watcherId();
  }

  TicketHandoff handoff() {
    return handoff;
  }

  SemaphoreState latest() {
    return latest;
  }

  void add(AcquireAttempt attempt) {
    attempts.add(attempt);
    latestAttempt = attempt;
  }

  void add(LeaseKeepAlive keepAlive) {
    keepAlives.put(keepAlive.id(), keepAlive);
  }

  void remove(AcquireAttempt attempt) {
    attempts.remove(attempt);

    reconcileSoon();
  }

  void remove(LeaseKeepAlive keepAlive) {
    keepAlives.remove(keepAlive.id());
    latestAttempt = null;
    reconcileSoon();
  }

  /** Once we have nothing more to write, the next update is likely to be the holder's release. */
  long handOffTarget(AcquireAttempt joined, SemaphoreState semaphore) {
    return joined.equals(latestAttempt) && semaphore.holderWatcherId() != watcherId()
        ? semaphore.holderWatcherId()
        : 0;
  }

  /** Takes in a committed line. */
  void onCommittedState(SemaphoreState semaphore) {
    if (semaphore.version() > latest.version() && !semaphore.entries().isEmpty()) {
      latest = semaphore;
    }
    reconcileSoon();
  }

  /** Takes in a committed proposal. */
  void onCommittedState(Cell proposal) {
    ObjectState state = ProposalCodec.stateOf(proposal);
    SemaphoreState semaphore = state == null ? null : SemaphoreState.of(state);
    if (semaphore != null && semaphore.version() > latest.version()) {
      onCommittedState(semaphore);
      if (semaphore.holderWatcherId() == watcherId()) {
        handoff.onHolding(proposal);
      }
    }
  }

  /** Removes a claim. Unlike most updates, this one can be repeated if its outcome is unknown. */
  void leave(long id, long nanos, Consumer<Outcome<SemaphoreState>> then) {
    long deadline = backgroundCalls.loop().nanoTime() + nanos;
    latestAttempt = null;
    cleanups.begin();
    handoff.whenReady(() -> leave(id, deadline, false, then.andThen(outcome -> cleanups.end())));
  }

  private void leave(
      long id, long deadline, boolean repeats, Consumer<Outcome<SemaphoreState>> then) {
    backgroundCalls.run(
        new SemaphoreCommand.Leave(id),
        Math.max(0, deadline - backgroundCalls.loop().nanoTime()),
        outcome -> {
          if (outcome instanceof Outcome.Success<SemaphoreState> done) {
            onCommittedState(done.result());
            then.accept(outcome);
          } else if (repeats && outcome instanceof Outcome.Thrown<SemaphoreState>) {
            then.accept(
                new Outcome.Success<>(latest)); // It is gone, so the first try went through.
          } else if (outcome instanceof Outcome.Unknown<SemaphoreState>
              && deadline - backgroundCalls.loop().nanoTime() > 2 * RETRY_NANOS) {
            backgroundCalls.loop().schedule(RETRY_NANOS, () -> leave(id, deadline, true, then));
          } else {
            then.accept(repeats ? new Outcome.Unknown<>("it was not confirmed") : outcome);
          }
        });
  }

  void close() {
    stop();
    fail(new Outcome.NotApplied<SemaphoreState>("the client was closed"));
    List.copyOf(keepAlives.values())
        .forEach(keepAlive -> keepAlive.loseAndGiveBack("the client was closed"));
  }

  private void onExpirerRead(ObjectState read) {
    SemaphoreState found = SemaphoreState.of(read);
    if (found == null || found.entries().isEmpty()) {
      expirer.clear();
    } else if (!closed && !attempts.isEmpty()) {
      expirer.observe(found.type(), found.leases());
      onCommittedState(found);
    }
  }

  void fail(Outcome<?> failure) {
    List.copyOf(attempts).forEach(attempt -> attempt.fail(failure));
  }

  /** One review serves all the answers of a batch. */
  void reconcileSoon() {
    if (!reconcileQueued) {
      reconcileQueued = true;
      backgroundCalls.loop().execute(this::reconcile);
    }
  }

  private void reconcile() {
    List.copyOf(attempts).forEach(AcquireAttempt::reconcile);
    reconcileQueued = false;
    if (closed) {
      return;
    }
    boolean waits = attempts.stream().anyMatch(AcquireAttempt::hasJoined);
    if (waits) {
      expirer.observe(latest.type(), latest.leases());
    } else {
      expirer.clear();
    }
    // While we hold every permit, the answer to our own release will bring the news.
    if (waits && !latest.holders().stream().allMatch(entry -> keepAlives.containsKey(entry.id()))) {
      watch.resume();
    } else {
      watch.pause();
    }
    if (attempts.isEmpty() && keepAlives.isEmpty() && !watch.isOpen()) {
      stop();
    }
  }

  private void stop() {
    closed = true;
    expirer.clear();
    handoff.proceed();
    watch.close();
    onClose.run();
  }
}
