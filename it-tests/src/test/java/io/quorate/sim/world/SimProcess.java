package io.quorate.sim.world;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.random.RandomGenerator;

/**
 * One run of a program on a simulated host, and its event loop. It can be paused and killed, and
 * has clocks of its own.
 */
public final class SimProcess implements EventLoop {
  private static final long START_OF_TIME_MICROS = 1_800_000_000_000_000L;

  private final Timeline timeline;
  private final String host;
  private final long monotonicOrigin;
  private final int clockSpeed;
  private final Deque<Runnable> tasks = new ArrayDeque<>();
  private final Set<Runnable> onKill = new LinkedHashSet<>();
  private long skewMicros;
  private boolean turnQueued;
  private boolean paused;
  private boolean alive = true;

  SimProcess(Timeline timeline, String host) {
    this(timeline, host, 1);
  }

  SimProcess(Timeline timeline, String host, int clockSpeed) {
    this.clockSpeed = clockSpeed;
    this.timeline = timeline;
    this.host = host;
    this.monotonicOrigin = timeline.random().nextLong();
  }

  public String host() {
    return host;
  }

  public boolean isAlive() {
    return alive;
  }

  public boolean isPaused() {
    return paused;
  }

  public void pause() {
    paused = true;
  }

  public void resume() {
    paused = false;
    queueTurn();
  }

  /** Sets how far the wall clock is ahead. */
  public void setClockSkew(Duration ahead) {
    skewMicros = NANOSECONDS.toMicros(ahead.toNanos());
  }

  public void kill() {
    alive = false;
    tasks.clear();
    List.copyOf(onKill).forEach(Runnable::run);
    onKill.clear();
  }

  Cancellable onKill(Runnable action) {
    onKill.add(action);
    return () -> onKill.remove(action);
  }

  @Override
  public void execute(Runnable task) {
    if (alive) {
      tasks.add(task);
      queueTurn();
    }
  }

  @Override
  public Cancellable schedule(long delayNanos, Runnable task) {
    AtomicBoolean cancelled = new AtomicBoolean();
    Runnable unlessCancelled =
        () -> {
          if (!cancelled.get()) {
            task.run();
          }
        };
    // Rounded up, so that no timer fires before this process's clock shows its time.
    timeline.schedule((delayNanos + clockSpeed - 1) / clockSpeed, () -> execute(unlessCancelled));
    return () -> cancelled.set(true);
  }

  @Override
  public long nanoTime() {
    return monotonicOrigin + clockSpeed * timeline.now();
  }

  @Override
  public long wallMicros() {
    return START_OF_TIME_MICROS + NANOSECONDS.toMicros(timeline.now()) + skewMicros;
  }

  @Override
  public RandomGenerator random() {
    return timeline.random();
  }

  private void queueTurn() {
    if (!turnQueued && !paused && !tasks.isEmpty()) {
      turnQueued = true;
      timeline.schedule(0, this::turn);
    }
  }

  private void turn() {
    for (int left = tasks.size(); left > 0 && alive && !paused; left--) {
      tasks.remove().run();
    }
    turnQueued = false;
    queueTurn();
  }
}
