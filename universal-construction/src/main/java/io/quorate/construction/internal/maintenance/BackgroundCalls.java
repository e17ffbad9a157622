package io.quorate.construction.internal.maintenance;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.construction.internal.call.Outcome;
import io.quorate.construction.internal.loop.EventLoop;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.pipelined.Participant;
import java.util.function.Consumer;

/** Calls that no user waits for. Each has a deadline of its own. */
public record BackgroundCalls(EventLoop loop, Participant participant) {
  private static final long TIMEOUT_NANOS = SECONDS.toNanos(5);

  /** How long to wait after a failure, lest one that comes at once makes a busy loop. */
  public static final long PAUSE_NANOS = MILLISECONDS.toNanos(100);

  public <R> void run(String name, Operation<R> operation, Consumer<Outcome<R>> then) {
    participant.submit(name, operation, TIMEOUT_NANOS, then);
  }

  /** Whether trying again would fail in the same way. */
  public static boolean isPermanent(Outcome<?> outcome) {
    return outcome instanceof Outcome.Thrown<?> || outcome instanceof Outcome.Denied<?>;
  }

  /** The same failure, for a call with another type of result. */
  @SuppressWarnings("unchecked") // Only Done holds a result.
  public static <R> Outcome<R> sameFailure(Outcome<?> failure) {
    if (failure instanceof Outcome.Success<?>) {
      throw new IllegalArgumentException("not a failure");
    }
    return (Outcome<R>) failure;
  }
}
