package io.quorate.construction.internal.maintenance;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;

/**
 * Makes the calls that no user waits for. They start and end on the loop, so neither users'
 * callbacks nor a client's limit on pending calls can hold them up.
 */
public record BackgroundCalls(EventLoop loop, Participant participant) {
  public static final long TIMEOUT_NANOS = SECONDS.toNanos(5);

  /** The pause after a failure. Without it, a call that fails at once would make a busy loop. */
  public static final long RETRY_NANOS = MILLISECONDS.toNanos(100);

  /**
   * Applies the operation, with the usual timeout. After a cancellation the caller hears nothing.
   */
  public <R> Cancellable run(String name, Operation<R> operation, Consumer<Outcome<R>> then) {
    return run(name, operation, TIMEOUT_NANOS, then);
  }

  public <R> Cancellable run(
      String name, Operation<R> operation, long timeoutNanos, Consumer<Outcome<R>> then) {
    return PendingCall.within(
        loop, timeoutNanos, call -> participant.submit(name, operation, call), then);
  }

  /** Applies the operation to all the names side by side, and tells whether it succeeded on all. */
  public <R> void runAll(Collection<String> names, Operation<R> operation, Consumer<Boolean> then) {
    if (names.isEmpty()) {
      then.accept(true);
    }
    int count = names.size();
    List<Boolean> successes = new ArrayList<>(count);
    for (String name : names) {
      run(
          name,
          operation,
          outcome -> {
            successes.add(outcome.isSuccess());
            if (successes.size() == count) {
              then.accept(!successes.contains(false));
            }
          });
    }
  }

  /** See {@link Participant#refresh}. The task runs however the call ends. */
  public void refresh(String name, Runnable then) {
    PendingCall.<Boolean>within(
        loop, TIMEOUT_NANOS, call -> participant.refresh(name, call), outcome -> then.run());
  }

  /** Runs the task after the pause that follows a failure. */
  public Cancellable retryLater(Runnable task) {
    return loop.schedule(RETRY_NANOS, task);
  }
}
