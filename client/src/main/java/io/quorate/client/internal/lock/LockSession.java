package io.quorate.client.internal.lock;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.CoalescedTask;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.maintenance.LeaseExpirer;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What one client's waiters and holders of one lock share: the newest state that any of them has
 * seen, one watch, and one {@link LeaseExpirer} for the leases that they wait behind. The session
 * closes itself once it has no waiter, no holder and no open watch.
 */
final class LockSession implements LockWatch.Listener {
  /** An acquire that still wants a permit. */
  interface Waiter {
    /** Whether its entry has been committed, so that it is waiting for its turn. */
    boolean hasJoined();

    /** Acts on the session's {@linkplain LockSession#latest latest state}. */
    void reconcile();

    /** The watch has failed, or the client is closing. */
    void fail(Outcome.Failure<?> failure);
  }

  private static final long LEAVE_RETRY_NANOS = MILLISECONDS.toNanos(10);
  private static final String CLOSED = "the client was closed";

  private final LockContext context;
  private final EventLoop loop;
  private final String name;
  private final Runnable onClose;
  private final LeaseExpirer expirer;
  private final LockWatch watch;

  /** Runs after the answers of a whole batch, so that the waiters are visited once for all. */
  private final CoalescedTask reconciliation;

  private final Set<Waiter> waiters = new LinkedHashSet<>();

  /** The leases that are held, or whose release is under way, by the id of their entry. */
  private final Map<Long, LeaseKeepAlive> holders = new LinkedHashMap<>();

  /**
   * The newest committed state that had entries. Invariant: its version only rises. States without
   * entries are skipped, because an absent object's version cannot be compared with others.
   */
  private SemaphoreState latest = SemaphoreState.absent(0);

  /** Invariant: a closed session gets no new waiter or holder. It may still remove entries. */
  private boolean closed;

  LockSession(LockContext context, String name, Runnable onClose) {
    this.context = context;
    this.loop = context.loop();
    this.name = name;
    this.onClose = onClose;
    this.expirer = new LeaseExpirer(context.calls(), name, this::onExpirerRead);
    this.watch = new LockWatch(loop, context.watches(), name, this);

    this.reconciliation = new CoalescedTask(loop, this::reconcile);
  }

  long watcherId() {
    return watch.watcherId();
  }

  @Override
  public SemaphoreState latest() {
    return latest;
  }

  void addWaiter(Waiter waiter) {
    Invariant.check(!closed, "a closed session gets no new waiter");
    waiters.add(waiter);
  }

  /** The lock, as the keep-alive of one of its grants needs it. */
  LeaseIssuer issuerOf(LeaseGrant grant) {
    return new LeaseIssuer() {
      @Override
      public Cancellable renew(long timeoutNanos, Consumer<Outcome<?>> then) {
        return run(
            new SemaphoreCommand.Renew(grant.id(), grant.token(), loop.random().nextLong()),
            timeoutNanos,
            outcome -> {
              outcome.match(LockSession.this::onState, failure -> {});
              then.accept(outcome);
            });
      }

      @Override
      public void release(long timeoutNanos, Consumer<Outcome<?>> then) {
        leave(grant.id(), timeoutNanos, then::accept);
      }

      @Override
      public void addHolder(LeaseKeepAlive holder) {
        Invariant.check(!closed, "a closed session gets no new holder");
        holders.put(grant.id(), holder);
      }

      @Override
      public void removeHolder() {
        holders.remove(grant.id());
        reconciliation.request();
      }
    };
  }

  void removeWaiter(Waiter waiter) {
    waiters.remove(waiter);
    reconciliation.request();
  }

  private Cancellable run(
      SemaphoreCommand command, long timeoutNanos, Consumer<Outcome<SemaphoreState>> then) {
    return context.calls().run(name, command, timeoutNanos, then);
  }

  /** Removes an entry. Unlike most updates, this one can be repeated if its outcome is unknown. */
  void leave(long id, long timeoutNanos, Consumer<Outcome<SemaphoreState>> then) {
    long deadline = loop.nanoTime() + timeoutNanos;
    context.cleanups().begin();
    tryLeave(id, deadline, false, then.andThen(outcome -> context.cleanups().end()));
  }

  private void tryLeave(
      long id, long deadline, boolean isRetry, Consumer<Outcome<SemaphoreState>> then) {
    Consumer<SemaphoreState> onSuccess =
        semaphore -> {
          onState(semaphore);
          then.accept(new Outcome.Success<>(semaphore));
        };
    Consumer<Outcome.Failure<SemaphoreState>> onFailure =
        failure -> {
          if (isRetry && failure.kind() == Outcome.Failure.Kind.THROWN) {
            // The entry is gone, which is what the earlier try was for.
            then.accept(new Outcome.Success<>(latest));
          } else if (failure.kind() == Outcome.Failure.Kind.UNKNOWN
              && deadline - loop.nanoTime() > 2 * LEAVE_RETRY_NANOS) {
            loop.schedule(LEAVE_RETRY_NANOS, () -> tryLeave(id, deadline, true, then));
          } else {
            then.accept(isRetry ? new Outcome.Unknown<>("it was not confirmed") : failure);
          }
        };
    run(
        new SemaphoreCommand.Leave(id),
        Math.max(0, deadline - loop.nanoTime()),
        outcome -> outcome.match(onSuccess, onFailure));
  }

  /** Fails the waiters, and gives the held leases back. */
  void close() {
    stop();
    onFailure(new Outcome.NotApplied<SemaphoreState>(CLOSED));
    List.copyOf(holders.values()).forEach(holder -> holder.giveBack(CLOSED));
  }

  @Override
  public void onState(SemaphoreState committed) {
    if (committed.version() > latest.version() && !committed.entries().isEmpty()) {
      latest = committed;
    }
    reconciliation.request();
  }

  @Override
  public void onFailure(Outcome.Failure<?> failure) {
    List.copyOf(waiters).forEach(waiter -> waiter.fail(failure));
  }

  @Override
  public void onWatchClosed() {
    reconciliation.request();
  }

  private void onExpirerRead(ObjectState read) {
    SemaphoreState found = SemaphoreState.of(read);
    if (found == null || found.entries().isEmpty()) {
      expirer.clear();
    } else if (!closed && !waiters.isEmpty()) {
      expirer.observe(found.type(), found.leases());
      onState(found);
    }
  }

  /** Lets the waiters act, and then runs the expirer and the watch only if some still need them. */
  private void reconcile() {
    List.copyOf(waiters).forEach(Waiter::reconcile);
    if (closed) {
      return;
    }
    boolean waits = waiters.stream().anyMatch(Waiter::hasJoined);
    if (waits) {
      expirer.observe(latest.type(), latest.leases());
    } else {
      expirer.clear();
    }
    // While this client holds every permit, the answer to its own release shows who is next.
    if (waits && !latest.holders().stream().allMatch(entry -> holders.containsKey(entry.id()))) {
      watch.resume();
    } else {
      watch.pause();
    }
    if (waiters.isEmpty() && holders.isEmpty() && !watch.isOpen()) {
      stop();
    }
  }

  private void stop() {
    closed = true;
    expirer.clear();

    watch.close();
    onClose.run();
  }
}
