package io.quorate.client.internal.lock;

import static java.util.Objects.requireNonNull;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.type.semaphore.LeaseEntry;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The state machine of one acquire. It adds an entry to the lock, renews that entry while it waits,
 * and ends the user's call.
 *
 * <pre>
 * from              to           when
 * JOINING           WAITING      a join is committed, and the entry is in the lock
 * WAITING           GRANTED      the entry holds a permit, and has half its lease left
 * JOINING, WAITING  WITHDRAWING  the wait is over, or the call has failed or was aborted
 * JOINING, WAITING  ENDED        the same, with no entry to remove; or the lock has no room
 * WITHDRAWING       ENDED        the removal of the entry has succeeded or failed
 * </pre>
 *
 * <p>A waiter renews by joining again, so one whose entry expired during an outage goes to the
 * back. A grant does not restart the lease, which runs on from the waiter's last renewal. A grant
 * that finds less than half of it left is therefore not passed on until another renewal has
 * succeeded.
 *
 * @param <R> what the caller makes of a grant
 */
final class AcquireAttempt<R> implements LockSession.Waiter {
  enum State {
    JOINING,
    WAITING,
    GRANTED,
    WITHDRAWING,
    ENDED;

    boolean mayBecome(State next) {
      return switch (this) {
        case JOINING -> next == WAITING || next == WITHDRAWING || next == ENDED;
        case WAITING -> next == GRANTED || next == WITHDRAWING || next == ENDED;
        case WITHDRAWING -> next == ENDED;
        case GRANTED, ENDED -> false;
      };
    }

    /** Whether the attempt still wants a permit. Only then is it one of its session's waiters. */
    boolean isActive() {
      return this == JOINING || this == WAITING;
    }
  }

  /**
   * The gateway's callers send ids back, and JavaScript's numbers hold only 53 bits exactly. An id
   * that a caller brings may have all 64.
   */
  private static final long ID_BOUND = 1L << 53;

  private final LockContext context;
  private final EventLoop loop;
  private final LockSession session;
  private final AcquireRequest request;
  private final PendingCall<Optional<R>> call;
  private final Function<LeaseGrant, R> onGrant;
  private final long id;
  private final long startedAt;
  private State state = State.JOINING;

  /** The latest join, which knows whether it may have taken effect. */
  private @Nullable PendingCall<?> lastJoin;

  /**
   * The lease as of the latest join that was committed. Invariant: in WAITING it is set, and the
   * session's latest state is no older than that join.
   */
  private @Nullable LeaseGrant confirmed;

  /** The join that is under way, or the timer of the next. */
  private Cancellable renewal = Cancellable.NOTHING;

  private Cancellable timer = Cancellable.NOTHING;

  /**
   * Creates an attempt. Once it has started, aborting the call withdraws it.
   *
   * @param onGrant makes the call's result, and is responsible for the lease from then on
   */
  AcquireAttempt(
      LockContext context,
      LockSession session,
      AcquireRequest request,
      PendingCall<Optional<R>> call,
      Function<LeaseGrant, R> onGrant) {
    this.context = context;
    this.loop = context.loop();
    this.session = session;
    this.request = request;
    this.call = call;
    this.onGrant = onGrant;
    this.id = request.id() != 0 ? request.id() : loop.random().nextLong(1, ID_BOUND);
    this.startedAt = loop.nanoTime();
  }

  void start() {
    session.addWaiter(this);
    if (request.waitNanos() > 0) {
      timer = loop.schedule(Math.min(request.timeoutNanos(), request.waitNanos()), this::onTimer);
    }
    join();
  }

  State state() {
    return state;
  }

  @Override
  public boolean hasJoined() {
    return state == State.WAITING;
  }

  /** A cluster that never answers is an error. An outage after its first answer is waited out. */
  private void onTimer() {
    long limit = state == State.JOINING ? request.timeoutNanos() : request.waitNanos();
    long left = limit - (loop.nanoTime() - startedAt);
    if (left > 0) {
      timer = loop.schedule(left, this::onTimer);
    } else if (state == State.JOINING) {
      call.abort(context.timeoutCause().get());
    } else {
      reconcile();
    }
  }

  private void join() {
    Invariant.check(state.isActive(), "only an active acquire joins");
    var join =
        new SemaphoreCommand.Join(
            request.spec(),
            id,
            session.watcherId(),
            loop.random().nextLong(),
            request.waitNanos() > 0);
    LeaseGrant sent = new LeaseGrant(id, 0, request.spec().leaseNanos(), loop.nanoTime());
    renewal =
        PendingCall.<SemaphoreState>within(
            loop,
            sent.leaseNanos(),
            step -> {
              lastJoin = step;
              call.delegateTo(step);
              context.calls().participant().submit(request.name(), join, step);
            },
            outcome -> {
              // A call forgets a step that has ended, but an entry that it added stays in the lock.
              if (requireNonNull(lastJoin).mayApply()) {
                call.markSent();
              }
              outcome.match(
                  semaphore -> onJoined(sent, semaphore), failure -> onJoinFailed(sent, failure));
            });
    // This replaces what delegateTo set: an abort has to remove the entry, not just stop the join.
    call.onCancel(() -> withdraw(() -> {}));
  }

  private void onJoined(LeaseGrant sent, SemaphoreState semaphore) {
    session.onState(semaphore);
    if (semaphore.find(id) == null) {
      moveTo(State.ENDED);
      call.end(
          request.waitNanos() == 0
              ? new Outcome.Success<>(Optional.empty())
              : new Outcome.NotApplied<>(
                  SemaphoreType.MAX_WAITERS + " others are waiting already"));
      return;
    }
    confirmed = sent;
    if (state != State.WAITING) {
      moveTo(State.WAITING);
    }
    renewal = loop.schedule(Math.max(0, sent.renewalDue() - loop.nanoTime()), this::join);
    reconcile();
  }

  private void onJoinFailed(LeaseGrant sent, Outcome.Failure<?> failure) {
    if (failure.isPermanent()) {
      fail(failure);
    } else {
      renewal = loop.schedule(sent.retryNanos(), this::join);
    }
  }

  @Override
  public void reconcile() {
    if (state != State.WAITING) {
      return;
    }
    LeaseGrant lease = requireNonNull(confirmed);
    LeaseEntry entry = session.latest().find(id);
    long now = loop.nanoTime();
    if (entry == null || !entry.holds()) {
      if (now - startedAt >= request.waitNanos()) {
        withdraw(() -> call.succeed(Optional.empty()));
      }
    } else if (now - lease.sentAt() < lease.leaseNanos() / 2) {
      moveTo(State.GRANTED);
      call.succeed(Optional.of(onGrant.apply(lease.withToken(entry.token()))));
    }
  }

  @Override
  public void fail(Outcome.Failure<?> failure) {
    switch (failure.kind()) {
      case THROWN, DENIED -> {
        call.end(failure.cast());
        withdraw(() -> {});
      }
      // The failure is not the call's own, so only the call can tell whether it has had an effect.
      case NOT_APPLIED -> call.abort(failure.reason());
      case UNKNOWN -> {} // The session opens a new watch, and the attempt goes on.
    }
  }

  /** Removes the entry. If that fails, the entry still expires, because nobody renews it. */
  private void withdraw(Runnable then) {
    if (!state.isActive()) {
      return;
    }
    if (request.id() != 0 || !call.mayApply()) {
      moveTo(State.ENDED);
      then.run();
      return;
    }
    moveTo(State.WITHDRAWING);
    session.leave(
        id,
        request.spec().leaseNanos(),
        outcome -> {
          moveTo(State.ENDED);
          then.run();
        });
  }

  private void moveTo(State next) {
    Invariant.check(state.mayBecome(next), "an acquire makes only the listed transitions");
    boolean stops = state.isActive() && !next.isActive();
    state = next;
    if (stops) {
      renewal.cancel();
      timer.cancel();
      session.removeWaiter(this);
    }
  }
}
