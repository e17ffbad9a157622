package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * One deadline for all the blocking steps of a call.
 *
 * @param nanoTime on the loop's monotonic clock
 */
record Deadline(Caller caller, long nanoTime) {
  private static final ThreadLocal<@Nullable Deadline> CURRENT = new ThreadLocal<>();

  /** The deadline of a call that starts now. */
  static Deadline of(Caller caller) {
    return new Deadline(caller, caller.platform().loop().nanoTime() + caller.timeoutNanos());
  }

  /** The deadline that this thread is {@link #within}. */
  static Deadline current() {
    return requireNonNull(CURRENT.get());
  }

  long nanosLeft() {
    return nanoTime - caller.platform().loop().nanoTime();
  }

  /** Makes a step that may take all the time that is left. */
  Caller remaining() {
    return caller.withTimeout(nanosLeft());
  }

  void within(Runnable steps) {
    Deadline outer = CURRENT.get(); // An operation may use another object.
    CURRENT.set(this);
    try {
      steps.run();
    } finally {
      CURRENT.set(outer);
    }
  }
}
