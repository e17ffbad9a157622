package io.quorate.client.internal.leases;

import io.quorate.client.internal.quorum.Cleanups;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.cell.Outcome;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.types.NotHeld;
import io.quorate.construction.internal.types.Operation;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Renews a lease that is held, until it is released or lost. */
public final class Tenure {
  private final Leases leases;
  private final Loop loop;
  private final Desk desk;
  private final BiConsumer<String, Runnable> onLost;
  private volatile Grant grant;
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
  public Tenure(Leases leases, String name, Grant grant, BiConsumer<String, Runnable> onLost) {
    this.leases = leases;
    this.loop = leases.loop();
    this.desk = leases.deskFor(name);
    this.grant = grant;
    this.onLost = onLost;
    desk.add(this);
    renewAt(grant.renewalDue());
  }

  /** Any thread may call this. It reads the clock, so it is right even straight after a pause. */
  public boolean isHeld() {
    return !over && loop.nanoTime() - grant.trustedUntil() < 0;
  }

  public long token() {
    return grant.token();
  }

  long id() {
    return grant.id();
  }

  /** Gives the lease up. Whatever becomes of the call, the lease is not renewed again. */
  public void release(Call<Line> call) {
    loseIfDue();
    if (leaving || loss != null) {
      String why = loss == null ? "was released already" : "was lost: " + loss;
      call.end(new Outcome.Threw<>(new NotHeld(why)));
    }
    if (leaving) {
      return;
    }
    leaving = true;
    stop();
    call.markMayApply();
    desk.leave(
        id(),
        Math.max(grant.leaseNanos(), call.deadline() - loop.nanoTime()),
        outcome -> {
          desk.remove(this);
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
      Cleanups cleanups = leases.cleanups();
      cleanups.begin();
      lose(why, () -> desk.leave(id(), grant.leaseNanos(), outcome -> cleanups.end()));
    }
  }

  private void lose(String why, Runnable onTold) {
    if (!over) {
      loss = why;
      stop();
      desk.remove(this);
      onLost.accept(why, onTold);
    }
  }

  private void renewAt(long time) {
    long now = loop.nanoTime();
    long nanos = Math.min(time - now, grant.trustedUntil() - now);
    renewal = loop.schedule(Math.max(0, nanos), this::renew);
  }

  private void renew() {
    long now = loop.nanoTime();
    loseIfDue();
    if (!over) {
      Operation<Line> renew = LeaseType.renew(id(), token(), loop.random().nextLong());
      renewal =
          desk.errands().run(renew, grant.trustedUntil() - now, outcome -> renewed(now, outcome));
    }
  }

  private void renewed(long sentAt, Outcome<Line> outcome) {

    loseIfDue();
    if (over) {
      return;
    }
    if (outcome instanceof Outcome.Done<Line> done) {
      grant = grant.renewedAt(sentAt);
      desk.learn(done.result());
      renewAt(grant.renewalDue());
    } else if (outcome instanceof Outcome.Threw<Line> threw) {
      lose("its renewal was refused: " + threw.thrown().getMessage());
    } else if (outcome instanceof Outcome.Denied<Line> denial) {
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
