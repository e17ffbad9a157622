package io.quorate.construction.internal.loop;

import java.util.concurrent.Executor;
import java.util.random.RandomGenerator;

/**
 * Where a protocol gets its time, its randomness and its turns to run. Tasks run one at a time, so
 * state that only they touch needs no lock. In production this is an event loop; in tests it is a
 * simulation.
 */
public interface EventLoop extends Executor {
  /** Queues a task behind those that wait already. Any thread may call this. */
  @Override
  void execute(Runnable task);

  /** Runs a task after a delay. Only tasks of this loop may call this. */
  Cancellable schedule(long delayNanos, Runnable task);

  /** A monotonic clock, of which only differences mean anything. Any thread may read it. */
  long nanoTime();

  /** Microseconds since 1970. It may be wrong, and may jump. */
  long wallMicros();

  RandomGenerator random();

  /** Throws unless the caller is a task of this loop. A simulation has only one thread to check. */
  default void checkInLoop() {}
}
