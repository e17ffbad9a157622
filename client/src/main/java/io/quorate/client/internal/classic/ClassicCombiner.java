package io.quorate.client.internal.classic;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.client.OutcomeUnknownException;
import io.quorate.client.UnavailableException;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.classic.CombinedCall.Run;
import io.quorate.client.internal.wire.Strings;
import io.quorate.construction.SharedObject;
import io.quorate.construction.Transition;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.classic.CallFailedException;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Combines all of a client's waiting calls on one object into one call of the classic construction.
 * The oldest call is the combiner: its thread runs the construction, with an operation that applies
 * all the calls' operations in turn. The other threads wait for their results.
 *
 * <p>The lock is never held during a step or an operation. If an operation stalls, the calls behind
 * it leave and go on with participants of their own, so one user's code cannot block other calls
 * for ever.
 */
final class ClassicCombiner<S> {
  /** How long one operation may hold up the calls that wait. */
  private static final long STALL_NANOS = MILLISECONDS.toNanos(250);

  private final EventLoop loop;
  private final String name;
  private final SharedObject<S> object;
  private final ClassicTurnQueue turns;

  /** The calls that have not ended, oldest first. Each has a thread, which bounds them. */
  private final Set<CombinedCall<S, ?>> queue = new LinkedHashSet<>();

  /** When the combiner began the operation that it is running, or null if it runs none. */
  private volatile @Nullable Long runningSince;

  ClassicCombiner(EventLoop loop, String name, SharedObject<S> object, ClassicTurnQueue turns) {
    this.loop = loop;
    this.name = name;
    this.object = object;
    this.turns = turns;
  }

  <R extends @Nullable Object> R invoke(
      BlockingDeadline deadline, Function<? super S, Transition<S, R>> operation) {
    CombinedCall<S, R> combined = new CombinedCall<>(deadline, operation);
    synchronized (this) {
      queue.add(combined);
    }
    try {
      while (mustWait(combined)) {
        if (leavesStalledCombiner(combined)) {
          return new ClassicCombiner<>(loop, name, object, turns).invoke(deadline, operation);
        }
        await(combined);
      }
      if (isQueued(combined)) {
        deadline.within(() -> combine(combined));
      }
      return combined.result();
    } finally {
      leave(combined);
    }
  }

  private void combine(CombinedCall<S, ?> combiner) {
    Set<CombinedCall<S, ?>> early = new HashSet<>(callsToCombine(combiner));
    try {
      settle(turns.invoke(object, state -> runAll(combiner, state)), early);
    } catch (CallFailedException e) {
      fail(combiner, e);
    } finally {
      // This finds proposed calls only after an Error.
      giveUpProposal("the call that carried it failed");
    }
  }

  /** The construction runs its operation again only when the last proposal has lost for certain. */
  private Transition<S, List<Run<S>>> runAll(CombinedCall<S, ?> combiner, S before) {
    forgetProposal();
    List<CombinedCall<S, ?>> calls = callsToCombine(combiner);
    while (true) {
      S state = before;
      List<Run<S>> runs = new ArrayList<>();
      for (CombinedCall<S, ?> combined : calls) {
        if (isQueued(combined)) {
          runningSince = loop.nanoTime();
          Transition<S, Run<S>> next = combined.runOn(state);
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

  /**
   * All steps end at the combiner's deadline, so a call with far more time waits for a later run.
   */
  private synchronized List<CombinedCall<S, ?>> callsToCombine(CombinedCall<S, ?> combiner) {
    long latest = combiner.deadline.nanoTime() + Math.max(0, combiner.deadline.nanosLeft());
    return queue.stream().filter(combined -> combined.deadline.nanoTime() - latest <= 0).toList();
  }

  /** Returns false if the runs hold the update of a call that has left, and must have no effect. */
  private synchronized boolean markProposed(List<Run<S>> runs) {
    if (runs.stream().anyMatch(run -> run.changed() && !isQueued(run.call()))) {
      return false;
    }
    runs.forEach(run -> run.call().proposed = run.changed());
    return true;
  }

  private synchronized void forgetProposal() {
    queue.forEach(combined -> combined.proposed = false);
  }

  /**
   * Gives the calls their results. If any run made an update, all take effect when that is decided,
   * which is after all of them began. Otherwise they rest on an earlier read, which is fresh enough
   * only for the {@code early} calls, which were waiting before it.
   */
  private synchronized void settle(List<Run<S>> runs, Set<CombinedCall<S, ?>> early) {
    boolean decided = runs.stream().anyMatch(Run::changed);
    for (Run<S> run : runs) {
      if (isQueued(run.call()) && (decided || early.contains(run.call()))) {
        run.settle().run();
        leave(run.call());
      }
    }
  }

  /** Fails the combiner. Calls that certainly had no effect stay, and go on with the next one. */
  private synchronized void fail(CombinedCall<S, ?> combiner, CallFailedException e) {
    if (!e.mayHaveTakenEffect()) {
      forgetProposal();
    }
    giveUpProposal(e.reason());
    end(combiner, new UnavailableException(message("the call had no effect", e.reason())));
  }

  private synchronized void giveUpProposal(String reason) {
    for (CombinedCall<S, ?> combined :
        queue.stream().filter(combined -> combined.proposed).toList()) {
      end(combined, unknown(reason));
    }
  }

  private void await(CombinedCall<S, ?> combined) {
    try {
      combined.deadline.sync(new CallRequest<Boolean>(name, 0, call -> park(combined, call)));
    } catch (RuntimeException e) {
      synchronized (this) {
        end(combined, combined.proposed ? unknown("it stopped waiting for its lap's decision") : e);
      }
    }
  }

  private synchronized void park(CombinedCall<S, ?> combined, PendingCall<Boolean> wait) {
    Cancellable timer =
        loop.schedule(mustWait(combined) ? STALL_NANOS : 0, () -> wait.succeed(true));
    wait.onCancel(timer);
    Runnable endWait =
        () -> {
          timer.cancel();
          wait.succeed(true);
        };
    combined.waker = () -> loop.execute(endWait);
  }

  private synchronized boolean leavesStalledCombiner(CombinedCall<S, ?> combined) {
    Long since = runningSince;
    return since != null
        && loop.nanoTime() - since >= STALL_NANOS
        && !combined.proposed
        && leave(combined);
  }

  private synchronized boolean mustWait(CombinedCall<S, ?> combined) {
    return isQueued(combined) && queue.iterator().next() != combined;
  }

  private synchronized boolean isQueued(CombinedCall<S, ?> combined) {
    return queue.contains(combined);
  }

  private synchronized void end(CombinedCall<S, ?> combined, RuntimeException failure) {
    if (leave(combined)) {
      combined.fail(failure);
    }
  }

  /** Returns false if the call had left already. */
  private synchronized boolean leave(CombinedCall<S, ?> combined) {
    boolean left = queue.remove(combined);
    if (left && !queue.isEmpty()) {
      queue.iterator().next().wake();
    }
    return left;
  }

  private OutcomeUnknownException unknown(String reason) {
    return new OutcomeUnknownException(message("the call may have taken effect", reason));
  }

  private String message(String effect, String reason) {
    return Strings.quote(name) + ": " + effect + ": " + reason;
  }
}
