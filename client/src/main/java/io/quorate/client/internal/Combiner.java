package io.quorate.client.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.Rider.Run;
import io.quorate.client.internal.quorum.Text;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import io.quorate.construction.internal.classic.CallFailedException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes one call of the classic construction out of all that a client has waiting on an object. The
 * oldest call drives: its thread runs the construction, with everybody's operations in a row as the
 * operation. The others ride along.
 *
 * <p>The lock is never held during a step or an operation. Calls that an operation holds up go on
 * with participants of their own, so no user's code can block another call for good.
 */
final class Combiner<S> {
  /** How long one operation may hold up the calls that wait. */
  private static final long PATIENCE_NANOS = MILLISECONDS.toNanos(250);

  private final Loop loop;
  private final String name;
  private final SharedObject<S> object;
  private final Line line;

  /** The calls that have not ended, oldest first. Each has a thread, which bounds them. */
  private final Set<Rider<S, ?>> queue = new LinkedHashSet<>();

  /** When the driver began the operation that it is in, if any. */
  private volatile @Nullable Long runningSince;

  Combiner(Loop loop, String name, SharedObject<S> object, Line line) {
    this.loop = loop;
    this.name = name;
    this.object = object;
    this.line = line;
  }

  <R extends @Nullable Object> R invoke(
      Deadline deadline, Function<? super S, Transition<S, R>> operation) {
    Rider<S, R> rider = new Rider<>(deadline, operation);
    synchronized (this) {
      queue.add(rider);
    }
    try {
      while (mustWait(rider)) {
        if (leavesStalledDriver(rider)) {
          return new Combiner<>(loop, name, object, line).invoke(deadline, operation);
        }
        await(rider);
      }
      if (isQueued(rider)) {
        deadline.within(() -> drive(rider));
      }
      return rider.result();
    } finally {
      leave(rider);
    }
  }

  private void drive(Rider<S, ?> driver) {
    Set<Rider<S, ?>> early = new HashSet<>(ridersOf(driver));
    try {
      settle(line.invoke(object, state -> runAll(driver, state)), early);
    } catch (CallFailedException e) {
      fail(driver, e);
    } finally {
      giveUpProposal("the call that carried it failed"); // After an Error.
    }
  }

  /** The construction runs its operation again only when the last proposal has lost for certain. */
  private Transition<S, List<Run<S>>> runAll(Rider<S, ?> driver, S before) {
    forgetProposal();
    List<Rider<S, ?>> riders = ridersOf(driver);
    while (true) {
      S state = before;
      List<Run<S>> runs = new ArrayList<>();
      for (Rider<S, ?> rider : riders) {
        if (isQueued(rider)) {
          runningSince = loop.nanoTime();
          Transition<S, Run<S>> next = rider.runOn(state);
          runningSince = null;
          state = next.state();
          runs.add(next.result());
        }
      }
      if (markProposed(runs)) {
        return Transition.to(state, runs);
      }
    }
  }

  /** The steps end at the driver's deadline, so a call that has far more time waits its turn. */
  private synchronized List<Rider<S, ?>> ridersOf(Rider<S, ?> driver) {
    long latest = driver.deadline.nanoTime() + Math.max(0, driver.deadline.nanosLeft());
    return queue.stream().filter(rider -> rider.deadline.nanoTime() - latest <= 0).toList();
  }

  /** Returns false if the runs hold the update of a call that has left, and must have no effect. */
  private synchronized boolean markProposed(List<Run<S>> runs) {
    if (runs.stream().anyMatch(run -> run.changed() && !isQueued(run.rider()))) {
      return false;
    }
    runs.forEach(run -> run.rider().proposed = run.changed());
    return true;
  }

  private synchronized void forgetProposal() {
    queue.forEach(rider -> rider.proposed = false);
  }

  /**
   * Runs that made an update take effect when it is decided, which is after all of them began. If
   * none changed anything, they rest on an earlier read, which is stale for a call that came later.
   */
  private synchronized void settle(List<Run<S>> runs, Set<Rider<S, ?>> early) {
    boolean decided = runs.stream().anyMatch(Run::changed);
    for (Run<S> run : runs) {
      if (isQueued(run.rider()) && (decided || early.contains(run.rider()))) {
        run.settle().run();
        leave(run.rider());
      }
    }
  }

  /** Riders that are certain to have had no effect stay, and go on with the next driver. */
  private synchronized void fail(Rider<S, ?> driver, CallFailedException e) {
    if (!e.mayHaveTakenEffect()) {
      forgetProposal();
    }
    giveUpProposal(e.reason());
    end(driver, new UnavailableException(message("the call had no effect", e.reason())));
  }

  private synchronized void giveUpProposal(String reason) {
    for (Rider<S, ?> rider : queue.stream().filter(rider -> rider.proposed).toList()) {
      end(rider, unknown(reason));
    }
  }

  private void await(Rider<S, ?> rider) {
    try {
      rider.deadline.remaining().sync(new Request<Boolean>(name, 0, call -> park(rider, call)));
    } catch (RuntimeException e) {
      synchronized (this) {
        end(rider, rider.proposed ? unknown("it stopped waiting for its lap's decision") : e);
      }
    }
  }

  private synchronized void park(Rider<S, ?> rider, Call<Boolean> wait) {
    Cancellable timer =
        loop.schedule(mustWait(rider) ? PATIENCE_NANOS : 0, () -> wait.succeed(true));
    wait.await(timer);
    rider.waker =
        () ->
            loop.execute(
                () -> {
                  timer.cancel();
                  wait.succeed(true);
                });
  }

  private synchronized boolean leavesStalledDriver(Rider<S, ?> rider) {
    Long since = runningSince;
    return since != null
        && loop.nanoTime() - since >= PATIENCE_NANOS
        && !rider.proposed
        && leave(rider);
  }

  private synchronized boolean mustWait(Rider<S, ?> rider) {
    return isQueued(rider) && queue.iterator().next() != rider;
  }

  private synchronized boolean isQueued(Rider<S, ?> rider) {
    return queue.contains(rider);
  }

  private synchronized void end(Rider<S, ?> rider, RuntimeException failure) {
    if (leave(rider)) {
      rider.fail(failure);
    }
  }

  /** Returns false if the call had left already. */
  private synchronized boolean leave(Rider<S, ?> rider) {
    boolean left = queue.remove(rider);
    if (left && !queue.isEmpty()) {
      queue.iterator().next().wake();
    }
    return left;
  }

  private OutcomeUnknownException unknown(String reason) {
    return new OutcomeUnknownException(message("the call may have taken effect", reason));
  }

  private String message(String fate, String reason) {
    return Text.quote(name) + ": " + fate + ": " + reason;
  }
}
