package io.quorate.client.internal.leases;

import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.Claim;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.lease.Terms;
import io.quorate.construction.internal.types.Operation;
import io.quorate.construction.internal.types.State;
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
public final class Bid {
  /**
   * What to ask for.
   *
   * @param id that of a claim which outlives this bid, and which the bid therefore never withdraws;
   *     or 0 for a claim of its own
   * @param waitNanos 0 to take no place behind the holders
   * @param timeoutNanos the time in which the cluster has to answer for the first time
   */
  public record Order(String name, Terms terms, long id, long waitNanos, long timeoutNanos) {}

  /**
   * The gateway's callers send ids back, and JavaScript's numbers hold only 53 bits exactly. An id
   * that a caller brings may have all 64.
   */
  private static final long ID_BOUND = 1L << 53;

  private final Leases leases;
  private final Loop loop;
  private final Desk desk;
  private final Order order;
  private final long id;
  private final Call<?> call;
  private final Consumer<Optional<Grant>> answer;

  /** The join that is under way, or the timer of the next. */
  private Cancellable renewal = Cancellable.NOTHING;

  private Cancellable patience = Cancellable.NOTHING;

  /** Null until a join is confirmed. The desk's line is never older than that join. */
  private @Nullable Grant confirmed;

  private boolean mayWait;
  private boolean over;

  private Bid(Leases leases, Order order, Call<?> call, Consumer<Optional<Grant>> answer) {
    this.leases = leases;
    this.loop = leases.loop();
    this.desk = leases.deskFor(order.name());
    this.order = order;
    this.id = order.id() != 0 ? order.id() : loop.random().nextLong(1, ID_BOUND);
    this.call = call;
    this.answer = answer;
    this.mayWait = order.waitNanos() > 0;
  }

  /**
   * Starts a bid, which ends the call. Abandoning the call withdraws it.
   *
   * @param take turns the grant into the answer, and sees to its renewal
   */
  public static <R> void start(
      Leases leases, Order order, Call<Optional<R>> call, Function<Grant, R> take) {
    new Bid(leases, order, call, grant -> call.succeed(grant.map(take))).start();
  }

  private void start() {
    desk.add(this);
    call.await(() -> withdraw(() -> {}));
    if (mayWait) {
      long startedAt = loop.nanoTime();
      long first = Math.min(order.timeoutNanos(), order.waitNanos());
      patience = loop.schedule(first, () -> checkPatience(startedAt));
    }
    join();
  }

  /** A cluster that never answered is an error. An outage after that is waited out. */
  private void checkPatience(long startedAt) {
    long spent = loop.nanoTime() - startedAt;
    mayWait = spent < order.waitNanos();
    if (confirmed == null && spent >= order.timeoutNanos()) {
      call.abandon(leases.timeoutCause());
    } else if (confirmed == null || mayWait) {
      long next = confirmed == null ? order.timeoutNanos() : order.waitNanos();
      patience = loop.schedule(next - spent, () -> checkPatience(startedAt));
    } else {
      review();
    }
  }

  boolean isInLine() {
    return confirmed != null;
  }

  private void join() {
    Operation<Line> join =
        LeaseType.join(
            order.terms(), id, desk.bell(), loop.random().nextLong(), order.waitNanos() > 0);
    Operation<Line> noted =
        (state, version) -> {
          Transition<State, Line> transition = join.apply(state, version);
          if (transition.state().version() != state.version()) {
            call.markMayApply();
          }
          return transition;
        };
    Grant sent = new Grant(id, 0, order.terms().leaseNanos(), loop.nanoTime());
    ToLongFunction<Line> heir =
        line -> isInLine() || line.find(id) == null ? 0 : desk.heirAfter(this, line);
    renewal = desk.errands().run(noted, heir, sent.leaseNanos(), outcome -> joined(sent, outcome));
  }

  private void joined(Grant sent, Outcome<Line> outcome) {

    if (outcome instanceof Outcome.Done<Line> done) {
      desk.learn(done.result());
      if (done.result().find(id) == null) {
        refused();
        return;
      }
      confirmed = sent;
      renewal = loop.schedule(Math.max(0, sent.renewalDue() - loop.nanoTime()), this::join);
      review();
    } else if (outcome instanceof Outcome.Threw<Line> || outcome instanceof Outcome.Denied<Line>) {
      fail(outcome);
    } else {
      renewal = loop.schedule(sent.retryNanos(), this::join);
    }
  }

  private void refused() {
    stop();
    if (order.waitNanos() == 0) {
      answer.accept(Optional.empty());
    } else {
      call.end(new Outcome.NotApplied<>(LeaseType.MAX_WAITERS + " others are waiting already"));
    }
  }

  /** Acts on the desk's line. */
  void review() {
    if (over || confirmed == null) {
      return;
    }
    Claim claim = desk.latest().find(id);
    if (claim == null || !claim.holds()) {
      if (!mayWait) {
        withdraw(() -> answer.accept(Optional.empty()));
      }
    } else if (loop.nanoTime() - confirmed.sentAt() < confirmed.leaseNanos() / 2) {
      // With less left than this, the renewal that is under way has to succeed first.
      stop();
      answer.accept(
          Optional.of(new Grant(id, claim.token(), confirmed.leaseNanos(), confirmed.sentAt())));
    }
  }

  void fail(Outcome<?> failure) {
    if (failure instanceof Outcome.Threw<?> threw) {
      call.end(new Outcome.Threw<>(threw.thrown()));
      withdraw(() -> {});
    } else if (failure instanceof Outcome.Denied<?> denial) {
      call.end(new Outcome.Denied<>(denial.reason()));
      withdraw(() -> {});
    } else if (failure instanceof Outcome.NotApplied<?> refusal) {
      call.abandon(refusal.reason());
    }
  }

  /** If this fails, the claim still runs out, because nobody renews it. */
  private void withdraw(Runnable then) {
    if (over) {
      return;
    }
    stop();
    if (order.id() != 0 || !call.mayApply()) {
      then.run();
      return;
    }
    desk.leave(id, order.terms().leaseNanos(), outcome -> then.run());
  }

  private void stop() {
    over = true;
    renewal.cancel();
    patience.cancel();
    desk.remove(this);
  }
}
