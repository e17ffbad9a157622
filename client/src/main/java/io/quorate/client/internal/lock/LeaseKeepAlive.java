package io.quorate.client.internal.lock;

import io.quorate.client.internal.call.PendingCleanups;
import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Renews a lease that is held, until it is released or lost. */
public final class LeaseKeepAlive {
  private final LeaseManager leases;
  private final EventLoop loop;
  private final LockSession session;
  private final BiConsumer<String, Runnable> onLost;
  private volatile LeaseGrant grant;
  private volatile boolean over;
  private @Nullable String loss;

  /** The renewal that is under way, or the timer of the next. */
  private Cancellable renewal = Cancellable.NOTHING;

  private boolean leaving;

  /**
   * Starts to renew.
   *
   * @param onLost is told why, on the loop. It runs the task there once the holder's callbacks have
   *     returned.
   */
  public LeaseKeepAlive(
      LeaseManager leases, String name, LeaseGrant grant, BiConsumer<String, Runnable> onLost) {
    this.leases = leases;
    this.loop = leases.loop();
    this.session = leases.sessionFor(name);
    this.grant = grant;
    this.onLost = onLost;
    session.add(this);
    renewAt(grant.renewalDue());
  }

  /** Any thread may call this. It reads the clock, so it is right even straight after a pause. */
  public boolean isHeld() {
    return !over && loop.nanoTime() - grant.validUntil() < 0;
  }

  public long token() {
    return grant.token();
  }

  long id() {
    return grant.id();
  }

  /** Gives the lease up. Whatever becomes of the call, the lease is not renewed again. */
  public void release(PendingCall<SemaphoreState> call) {
    loseIfDue();
    if (leaving || loss != null) {
      String why = loss == null ? "was released already" : "was lost: " + loss;
      call.end(new Outcome.Thrown<>(new LeaseNotHeld(why)));
    }
    if (leaving) {
      return;
    }
    leaving = true;
    stop();
    call.markSent();
    session.leave(
        id(),
        Math.max(grant.leaseNanos(), call.deadline() - loop.nanoTime()),
        outcome -> {
          session.remove(this);
          call.end(outcome);
        });
  }

  /** The claim stays, so that the holder has the rest of the lease in which to stop. */
  void lose(String why) {
    lose(why, () -> {});
  }

  /** Tells the holder first, so that it has stopped before the next one starts. */
  void loseAndGiveBack(String why) {
    if (!over) {
      PendingCleanups cleanups = leases.cleanups();
      cleanups.begin();
      lose(why, () -> session.leave(id(), grant.leaseNanos(), outcome -> cleanups.end()));
    }
  }

  private void lose(String why, Runnable onTold) {
    if (!over) {
      loss = why;
      stop();
      session.remove(this);
      onLost.accept(why, onTold);
    }
  }

  private void renewAt(long time) {
    long now = loop.nanoTime();
    long nanos = Math.min(time - now, grant.validUntil() - now);
    renewal = loop.schedule(Math.max(0, nanos), this::renew);
  }

  private void renew() {
    long now = loop.nanoTime();
    loseIfDue();
    if (!over) {
      Operation<SemaphoreState> renew =
          new SemaphoreCommand.Renew(id(), token(), loop.random().nextLong());
      renewal =
          session
              .backgroundCalls()
              .run(renew, grant.validUntil() - now, outcome -> onRenewed(now, outcome));
    }
  }

  private void onRenewed(long sentAt, Outcome<SemaphoreState> outcome) {

    loseIfDue();
    if (over) {
      return;
    }
    if (outcome instanceof Outcome.Success<SemaphoreState> done) {
      grant = grant.renewedAt(sentAt);
      session.onCommittedState(done.result());
      renewAt(grant.renewalDue());
    } else if (outcome instanceof Outcome.Thrown<SemaphoreState> threw) {
      lose("its renewal was refused: " + threw.cause().getMessage());
    } else if (outcome instanceof Outcome.Denied<SemaphoreState> denial) {
      lose("its renewal was refused: " + denial.reason());
    } else {
      renewAt(loop.nanoTime() + grant.retryNanos());
    }
  }

  private void loseIfDue() {
    if (!over && !isHeld()) {
      lose("its lease was not renewed in time: " + leases.timeoutCause());
    }
  }

  private void stop() {
    over = true;
    renewal.cancel();
  }
}
