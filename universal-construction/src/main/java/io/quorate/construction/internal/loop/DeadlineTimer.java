package io.quorate.construction.internal.loop;

import org.jspecify.annotations.Nullable;

/**
 * One timer for many deadlines: it fires once, at the earliest time asked for since it last fired.
 */
public final class DeadlineTimer {
  private final EventLoop loop;
  private final Runnable task;
  private @Nullable Cancellable timer;
  private long time;

  public DeadlineTimer(EventLoop loop, Runnable task) {
    this.loop = loop;
    this.task = task;
  }

  public void fireNoLaterThan(long nanoTime) {
    if (timer == null || nanoTime - time < 0) {
      cancel();
      time = nanoTime;
      timer = loop.schedule(Math.max(0, nanoTime - loop.nanoTime()), this::fire);
    }
  }

  public void cancel() {
    if (timer != null) {
      timer.cancel();
      timer = null;
    }
  }

  private void fire() {
    timer = null;
    task.run();
  }
}
