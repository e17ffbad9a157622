package io.quorate.client.internal.lock;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.loop.Invariant;
import io.quorate.construction.internal.object.LeaseNotHeld;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The state machine of a lease that was granted. It renews the lease until that is released or
 * lost.
 *
 * <pre>
 * from        to        when
 * HELD        LOST      no renewal succeeded in time, one was refused, or the client closes
 * HELD, LOST  RELEASED  the holder asks to release, whatever becomes of that call
 * </pre>
 *
 * <p>A lost lease's entry stays in the lock until it expires or is released, so that the holder has
 * the rest of the lease in which to stop.
 */
public final class LeaseKeepAlive {
  private enum State {
    HELD,
    LOST,
    RELEASED;

    boolean mayBecome(State next) {
      return switch (this) {
        case HELD -> next == LOST || next == RELEASED;
        case LOST -> next == RELEASED;
        case RELEASED -> false;
      };
    }
  }

  private final LockContext context;
  private final EventLoop loop;
  private final LeaseIssuer issuer;
  private final BiConsumer<String, Runnable> onLost;

  // Only the loop writes these two, and users' threads read them.
  private volatile State state = State.HELD;
  private volatile LeaseGrant grant;

  /** Invariant: it is set if and only if the state is or has been LOST. */
  private @Nullable String lossReason;

  /** The renewal that is under way, or the timer of the next. */
  private Cancellable renewal = Cancellable.NOTHING;

  /**
   * Starts to renew.
   *
   * @param onLost is called on the loop, at most once, with the reason and a task. It has to run
   *     that task on the loop once the holder's callbacks have returned.
   */
  LeaseKeepAlive(
      LockContext context,
      LeaseIssuer issuer,
      LeaseGrant grant,
      BiConsumer<String, Runnable> onLost) {
    this.context = context;
    this.loop = context.loop();
    this.issuer = issuer;
    this.grant = grant;
    this.onLost = onLost;
    issuer.addHolder(this);
    renewAt(grant.renewalDue());
  }

  /** Any thread may call this. It reads the clock, so it is right even straight after a pause. */
  boolean isHeld() {
    return state == State.HELD && loop.nanoTime() - grant.validUntil() < 0;
  }

  long token() {
    return grant.token();
  }

  /** The call fails at once if the lease was lost, but the entry is removed all the same. */
  void release(PendingCall<Boolean> call) {
    loop.checkInLoop();
    loseIfOverdue();
    if (state != State.HELD) {
      String why = lossReason == null ? "was released already" : "was lost: " + lossReason;
      call.end(new Outcome.Thrown<>(new LeaseNotHeld(why)));
    }
    if (state == State.RELEASED) {
      return;
    }
    moveTo(State.RELEASED);
    call.markSent();
    issuer.release(
        Math.max(grant.leaseNanos(), call.deadline() - loop.nanoTime()),
        outcome -> {
          issuer.removeHolder();
          outcome.match(released -> call.succeed(true), failure -> call.end(failure.cast()));
        });
  }

  /** Stops renewing, because the holder is ending the lease by a call of its own. */
  public void stop() {
    if (state != State.RELEASED) {
      moveTo(State.RELEASED);
      issuer.removeHolder();
    }
  }

  /**
   * Ends the lease without its user having asked for that. The holder is told first, so that it has
   * stopped before the next one starts.
   */
  public void giveBack(String why) {
    if (state == State.HELD) {
      PendingCleanups cleanups = context.cleanups();
      cleanups.begin();
      lose(why, () -> issuer.release(grant.leaseNanos(), outcome -> cleanups.end()));
    }
  }

  private void renewAt(long time) {
    long now = loop.nanoTime();
    long nanos = Math.min(time - now, grant.validUntil() - now);
    renewal = loop.schedule(Math.max(0, nanos), this::renew);
  }

  private void renew() {
    long now = loop.nanoTime();
    loseIfOverdue();
    if (state == State.HELD) {
      renewal = issuer.renew(grant.validUntil() - now, outcome -> onRenewal(now, outcome));
    }
  }

  private void onRenewal(long sentAt, Outcome<?> outcome) {
    // A late success must not revive a lease of which isHeld may have answered false.
    loseIfOverdue();
    if (state != State.HELD) {
      return;
    }
    outcome.match(
        renewed -> {
          grant = grant.renewedAt(sentAt);
          renewAt(grant.renewalDue());
        },
        failure -> {
          if (failure.isPermanent()) {
            lose("its renewal was refused: " + failure.reason(), () -> {});
          } else {
            renewAt(loop.nanoTime() + grant.retryNanos());
          }
        });
  }

  private void loseIfOverdue() {
    if (state == State.HELD && !isHeld()) {
      lose("its lease was not renewed in time: " + context.timeoutCause().get(), () -> {});
    }
  }

  private void lose(String why, Runnable afterCallbacks) {
    moveTo(State.LOST);
    lossReason = why;
    issuer.removeHolder();
    onLost.accept(why, afterCallbacks);
  }

  private void moveTo(State next) {
    Invariant.check(state.mayBecome(next), "a lease makes only the listed transitions");
    state = next;
    renewal.cancel();
  }
}
