package io.quorate.client.internal.lock;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.ObjectState;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.semaphore.LeaseEntry;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import io.quorate.construction.internal.type.semaphore.SemaphoreType;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One try to get a lease, from joining the line until it is granted or given up.
 *
 * <p>A waiter renews by joining again, so one that lost its place in an outage goes to the back. A
 * grant does not restart the lease: it runs on from the waiter's last renewal.
 */
public final class AcquireAttempt {
  /**
   * What to ask for.
   *
   * @param id that of a claim which outlives this bid, and which the bid therefore never withdraws;
   *     or 0 for a claim of its own
   * @param waitNanos 0 to take no place behind the holders
   * @param timeoutNanos the time in which the cluster has to answer for the first time
   */
  public record AcquireRequest(
      String name, LeaseSpec spec, long id, long waitNanos, long timeoutNanos) {}

  /**
   * The gateway's callers send ids back, and JavaScript's numbers hold only 53 bits exactly. An id
   * that a caller brings may have all 64.
   */
  private static final long ID_BOUND = 1L << 53;

  private final LeaseManager leases;
  private final EventLoop loop;
  private final LockSession session;
  private final AcquireRequest request;
  private final long id;
  private final PendingCall<?> call;
  private final Consumer<Optional<LeaseGrant>> answer;

  /** The join that is under way, or the timer of the next. */
  private Cancellable renewal = Cancellable.NOTHING;

  private Cancellable timer = Cancellable.NOTHING;

  /** Null until a join is confirmed. The desk's line is never older than that join. */
  private @Nullable LeaseGrant confirmed;

  private boolean mayWait;
  private boolean over;

  private AcquireAttempt(
      LeaseManager leases,
      AcquireRequest request,
      PendingCall<?> call,
      Consumer<Optional<LeaseGrant>> answer) {
    this.leases = leases;
    this.loop = leases.loop();
    this.session = leases.sessionFor(request.name());
    this.request = request;
    this.id = request.id() != 0 ? request.id() : loop.random().nextLong(1, ID_BOUND);
    this.call = call;
    this.answer = answer;
    this.mayWait = request.waitNanos() > 0;
  }

  /**
   * Starts a bid, which ends the call. Abandoning the call withdraws it.
   *
   * @param take turns the grant into the answer, and sees to its renewal
   */
  public static <R> void start(
      LeaseManager leases,
      AcquireRequest request,
      PendingCall<Optional<R>> call,
      Function<LeaseGrant, R> take) {
    new AcquireAttempt(leases, request, call, grant -> call.succeed(grant.map(take))).start();
  }

  private void start() {
    session.add(this);
    call.onCancel(() -> withdraw(() -> {}));
    if (mayWait) {
      long startedAt = loop.nanoTime();
      long first = Math.min(request.timeoutNanos(), request.waitNanos());
      timer = loop.schedule(first, () -> onTimeout(startedAt));
    }
    join();
  }

  /** A cluster that never answered is an error. An outage after that is waited out. */
  private void onTimeout(long startedAt) {
    long spent = loop.nanoTime() - startedAt;
    mayWait = spent < request.waitNanos();
    if (confirmed == null && spent >= request.timeoutNanos()) {
      call.abort(leases.timeoutCause());
    } else if (confirmed == null || mayWait) {
      long next = confirmed == null ? request.timeoutNanos() : request.waitNanos();
      timer = loop.schedule(next - spent, () -> onTimeout(startedAt));
    } else {
      reconcile();
    }
  }

  boolean hasJoined() {
    return confirmed != null;
  }

  private void join() {
    Operation<SemaphoreState> join =
        new SemaphoreCommand.Join(
            request.spec(),
            id,
            session.watcherId(),
            loop.random().nextLong(),
            request.waitNanos() > 0);
    Operation<SemaphoreState> noted =
        (state, version) -> {
          Transition<ObjectState, SemaphoreState> transition = join.apply(state, version);
          if (transition.state().version() != state.version()) {
            call.markSent();
          }
          return transition;
        };
    LeaseGrant sent = new LeaseGrant(id, 0, request.spec().leaseNanos(), loop.nanoTime());
    ToLongFunction<SemaphoreState> heir =
        semaphore ->
            hasJoined() || semaphore.find(id) == null ? 0 : session.handOffTarget(this, semaphore);
    renewal =
        session
            .backgroundCalls()
            .run(noted, heir, sent.leaseNanos(), outcome -> onJoined(sent, outcome));
  }

  private void onJoined(LeaseGrant sent, Outcome<SemaphoreState> outcome) {

    if (outcome instanceof Outcome.Success<SemaphoreState> done) {
      session.onCommittedState(done.result());
      if (done.result().find(id) == null) {
        refused();
        return;
      }
      confirmed = sent;
      renewal = loop.schedule(Math.max(0, sent.renewalDue() - loop.nanoTime()), this::join);
      reconcile();
    } else if (outcome instanceof Outcome.Thrown<SemaphoreState>
        || outcome instanceof Outcome.Denied<SemaphoreState>) {
      fail(outcome);
    } else {
      renewal = loop.schedule(sent.retryNanos(), this::join);
    }
  }

  private void refused() {
    stop();
    if (request.waitNanos() == 0) {
      answer.accept(Optional.empty());
    } else {
      call.end(new Outcome.NotApplied<>(SemaphoreType.MAX_WAITERS + " others are waiting already"));
    }
  }

  /** Acts on the desk's line. */
  void reconcile() {
    if (over || confirmed == null) {
      return;
    }
    LeaseEntry entry = session.latest().find(id);
    if (entry == null || !entry.holds()) {
      if (!mayWait) {
        withdraw(() -> answer.accept(Optional.empty()));
      }
    } else if (loop.nanoTime() - confirmed.sentAt() < confirmed.leaseNanos() / 2) {
      // With less left than this, the renewal that is under way has to succeed first.
      stop();
      answer.accept(
          Optional.of(
              new LeaseGrant(id, entry.token(), confirmed.leaseNanos(), confirmed.sentAt())));
    }
  }

  void fail(Outcome<?> failure) {
    if (failure instanceof Outcome.Thrown<?> threw) {
      call.end(new Outcome.Thrown<>(threw.cause()));
      withdraw(() -> {});
    } else if (failure instanceof Outcome.Denied<?> denial) {
      call.end(new Outcome.Denied<>(denial.reason()));
      withdraw(() -> {});
    } else if (failure instanceof Outcome.NotApplied<?> refusal) {
      call.abort(refusal.reason());
    }
  }

  /** If this fails, the claim still runs out, because nobody renews it. */
  private void withdraw(Runnable then) {
    if (over) {
      return;
    }
    stop();
    if (request.id() != 0 || !call.mayApply()) {
      then.run();
      return;
    }
    session.leave(id, request.spec().leaseNanos(), outcome -> then.run());
  }

  private void stop() {
    over = true;
    renewal.cancel();
    timer.cancel();
    session.remove(this);
  }
}
