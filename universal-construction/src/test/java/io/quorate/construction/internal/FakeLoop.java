package io.quorate.construction.internal;

import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.random.RandomGenerator;

/** An event loop in simulated time, which runs only when a test tells it to. */
public final class FakeLoop implements EventLoop {
  private record Task(long time, long order, Runnable code) {}

  private final PriorityQueue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::time).thenComparingLong(Task::order));
  private final Random random = new Random(1);
  private long now;
  private long added;

  public void runFor(Duration time) {
    long end = now + time.toNanos();
    while (!tasks.isEmpty() && tasks.peek().time() <= end) {
      Task next = tasks.remove();
      now = next.time();
      next.code().run();
    }
    now = end;
  }

  @Override
  public void execute(Runnable task) {
    schedule(0, task);
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable code) {
    Task task = new Task(now + delayNanos, added++, code);
    tasks.add(task);
    return () -> tasks.remove(task);
  }

  @Override
  public long nanoTime() {
    return now;
  }

  @Override
  public long wallMicros() {
    return 1_800_000_000_000_000L + now / 1000;
  }

  @Override
  public RandomGenerator random() {
    return random;
  }
}
