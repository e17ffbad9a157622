package io.quorate.client.internal.classic;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import org.jspecify.annotations.Nullable;

/**
 * One deadline for all the blocking steps of a call.
 *
 * @param nanoTime on the loop's monotonic clock
 */
record BlockingDeadline(CallExecutor executor, long nanoTime) {
  private static final ThreadLocal<@Nullable BlockingDeadline> CURRENT = new ThreadLocal<>();

  /** The deadline of a call that starts now. */
  static BlockingDeadline of(CallExecutor executor) {
    return new BlockingDeadline(
        executor, executor.runtime().loop().nanoTime() + executor.timeoutNanos());
  }

  /** The deadline that this thread is {@link #within}. */
  static BlockingDeadline current() {
    return requireNonNull(CURRENT.get());
  }

  long nanosLeft() {
    return nanoTime - executor.runtime().loop().nanoTime();
  }

  /** An executor for one step, which may take all the time that is left. */
  CallExecutor remaining() {
    return executor.withTimeout(nanosLeft());
  }

  /** Performs one step, and blocks until it ends or the deadline passes. */
  <R> R sync(CallRequest<R> step) {
    return remaining().sync(step);
  }

  /** Runs the steps with this as the thread's {@link #current} deadline. */
  void within(Runnable steps) {
    BlockingDeadline outer = CURRENT.get(); // An operation may use another object.
    CURRENT.set(this);
    try {
      steps.run();
    } finally {
      CURRENT.set(outer);
    }
  }
}
