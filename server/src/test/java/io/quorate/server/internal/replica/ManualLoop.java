package io.quorate.server.internal.replica;

import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.Deque;
import java.util.random.RandomGenerator;

/** A loop without timers, whose tasks the test takes from a queue and runs. */
public record ManualLoop(Deque<Runnable> tasks) implements EventLoop {
  @Override
  public void execute(Runnable task) {
    tasks.add(task);
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable task) {
    throw new AssertionError("this test has no timers");
  }

  @Override
  public long nanoTime() {
    return 0;
  }

  @Override
  public long wallMicros() {
    return 0;
  }

  @Override
  public RandomGenerator random() {
    throw new AssertionError("this test draws no numbers");
  }
}
