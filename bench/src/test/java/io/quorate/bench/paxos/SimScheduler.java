package io.quorate.bench.paxos;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/** The clock, the event queue and the random numbers of a simulation. A seed determines the run. */
final class SimScheduler {
  private final NavigableMap<Long, Deque<Runnable>> events = new TreeMap<>();
  final SplittableRandom random;
  private long now;

  SimScheduler(long seed) {
    random = new SplittableRandom(seed);
  }

  long now() {
    return now;
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  /** A random delay in nanoseconds: mostly under 2 ms, and now and then up to 120 ms. */
  long delay() {
    return random.nextLong(MILLISECONDS.toNanos(chance(0.03) ? 120 : 2));
  }

  void after(long nanos, Runnable event) {
    events.computeIfAbsent(now + nanos, time -> new ArrayDeque<>()).add(event);
  }

  void runMillis(long millis) {
    long end = now + MILLISECONDS.toNanos(millis);
    while (!events.isEmpty() && events.firstKey() <= end) {
      var next = events.pollFirstEntry();
      now = next.getKey();
      next.getValue().forEach(Runnable::run);
    }
    now = end;
  }

  /** The event loop of one process, from its start until it is killed. */
  final class ProcessLoop implements EventLoop {
    private final Deque<Runnable> tasks = new ArrayDeque<>();
    private long frozenUntil;
    private boolean killed;

    void kill() {
      killed = true;
    }

    boolean isKilled() {
      return killed;
    }

    void freezeMillis(long millis) {
      frozenUntil = now + MILLISECONDS.toNanos(millis);
    }

    @Override
    public void execute(Runnable task) {
      tasks.add(task);
      after(0, this::runNext);
    }

    @Override
    public Cancellable schedule(long delayNanos, Runnable task) {
      Runnable[] due = {task};
      after(delayNanos, () -> execute(() -> due[0].run()));
      return () -> due[0] = () -> {};
    }

    @Override
    public long nanoTime() {
      return now;
    }

    @Override
    public long wallMicros() {
      throw new AssertionError("Paxos has no use for a wall clock");
    }

    @Override
    public RandomGenerator random() {
      return random;
    }

    private void runNext() {
      if (now < frozenUntil) {
        after(frozenUntil - now, this::runNext);
      } else if (!killed) {
        tasks.remove().run();
      }
    }
  }
}
