package io.quorate.construction.internal.call;

import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One call, from its start to its only outcome. It belongs to the loop.
 *
 * <p>Invariant: it ends as "not applied" only if nothing that carries its effect was ever sent.
 * Whoever sends such a thing calls {@link #markSent} first.
 */
public final class PendingCall<R extends @Nullable Object> {
  private final long deadline;
  private final Consumer<Outcome<R>> caller;
  private Cancellable work = Cancellable.NOTHING;
  private @Nullable PendingCall<?> step;
  private boolean mayApply;
  private boolean ended;
  private boolean timedOut;

  /**
   * Starts a call.
   *
   * @param deadline on the loop's monotonic clock
   */
  public PendingCall(long deadline, Consumer<Outcome<R>> caller) {
    this.deadline = deadline;
    this.caller = caller;
  }

  /**
   * Starts a call that is aborted when its time is up.
   *
   * @return a handle that aborts the call without telling the caller
   */
  public static <R extends @Nullable Object> Cancellable within(
      EventLoop loop, long nanos, Consumer<PendingCall<R>> start, Consumer<Outcome<R>> caller) {
    class Timed implements Cancellable {
      final PendingCall<R> call = new PendingCall<>(loop.nanoTime() + nanos, this::ended);
      final Cancellable timer = loop.schedule(nanos, () -> call.timeOut("the deadline passed"));
      boolean cancelled;

      void ended(Outcome<R> outcome) {
        timer.cancel();
        if (!cancelled) {
          caller.accept(outcome);
        }
      }

      @Override
      public void cancel() {
        cancelled = true;
        call.abort("it was cancelled");
      }
    }
    Timed timed = new Timed();
    start.accept(timed.call);
    return timed;
  }

  public long deadline() {
    return deadline;
  }

  public boolean hasEnded() {
    return ended;
  }

  /** Names the work to stop if the call is aborted, in place of any that was named before. */
  public void onCancel(Cancellable work) {
    this.work = work;
  }

  /**
   * Lets another call carry this one's effect. While that runs, this one may apply if it may, and
   * aborts it too.
   */
  public void delegateTo(PendingCall<?> step) {
    this.step = step;
    onCancel(() -> step.abort("its caller gave up"));
  }

  /** To be called before anything that carries the call's effect is sent. */
  public void markSent() {
    mayApply = true;
  }

  /** To be called once it is certain that nothing which was sent has had or will have an effect. */
  public void markUnsent() {
    mayApply = false;
  }

  public boolean mayApply() {
    return mayApply || (step != null && !step.hasEnded() && step.mayApply());
  }

  public void succeed(R result) {
    end(new Outcome.Success<>(result));
  }

  /** Delivers the outcome, unless the call has one already. */
  public void end(Outcome<R> outcome) {
    if (!ended) {
      ended = true;
      caller.accept(outcome);
    }
  }

  /** Ends the call as unknown if it may yet take effect, and otherwise as not applied. */
  public void abort(String reason) {
    endAndCancel(mayApply() ? new Outcome.Unknown<>(reason) : new Outcome.NotApplied<>(reason));
  }

  /** Like {@link #abort}, for a call whose deadline has passed. */
  public void timeOut(String reason) {
    timedOut = !ended;
    abort(reason);
  }

  public boolean hasTimedOut() {
    return timedOut;
  }

  /**
   * Like {@link #abort}, for a call that was refused. Some replica may have accepted it all the
   * same.
   */
  public void abortDenied(String reason) {
    endAndCancel(mayApply() ? new Outcome.Unknown<>(reason) : new Outcome.Denied<>(reason));
  }

  /** Gives up on a call that has had no effect, as if its operation had thrown. */
  public void fail(RuntimeException cause) {
    endAndCancel(new Outcome.Thrown<>(cause));
  }

  private void endAndCancel(Outcome<R> outcome) {
    if (!ended) {
      end(outcome);
      work.cancel();
    }
  }
}
