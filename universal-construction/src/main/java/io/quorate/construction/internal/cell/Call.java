package io.quorate.construction.internal.cell;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One call of a user, from its start to its only outcome. It belongs to the loop. */
public final class Call<R extends @Nullable Object> {
  private final long deadline;
  private final Consumer<Outcome<R>> caller;
  private Cancellable work = Cancellable.NOTHING;
  private boolean mayApply;
  private boolean ended;

  /**
   * Starts a call.
   *
   * @param deadline on the loop's monotonic clock
   */
  public Call(long deadline, Consumer<Outcome<R>> caller) {
    this.deadline = deadline;
    this.caller = caller;
  }

  public long deadline() {
    return deadline;
  }

  public boolean hasEnded() {
    return ended;
  }

  /** Names the work to stop if the call is abandoned. */
  public void await(Cancellable work) {
    this.work = work;
  }

  /** To be called before anything that carries the call's effect is sent. */
  public void markMayApply() {
    mayApply = true;
  }

  public boolean mayApply() {
    return mayApply;
  }

  public void succeed(R result) {
    end(new Outcome.Done<>(result));
  }

  /** Delivers the outcome, unless the call has one already. */
  public void end(Outcome<R> outcome) {
    if (!ended) {
      ended = true;
      caller.accept(outcome);
    }
  }

  /** Gives up on the call, and tells the caller truthfully whether it may take effect. */
  public void abandon(String reason) {
    if (!ended) {
      end(mayApply ? new Outcome.Unknown<>(reason) : new Outcome.NotApplied<>(reason));
      work.cancel();
    }
  }
}
