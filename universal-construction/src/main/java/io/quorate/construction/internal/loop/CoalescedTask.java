package io.quorate.construction.internal.loop;

import java.util.concurrent.Executor;

/**
 * A task that runs once at the end of the loop's turn, however often it was asked for meanwhile.
 * All events of the turn can thus share one message or one sync.
 */
public final class CoalescedTask {
  private final Executor loop;
  private final Runnable task;
  private boolean queued;

  public CoalescedTask(Executor loop, Runnable task) {
    this.loop = loop;
    this.task = task;
  }

  /** Belongs to the loop. A request from within the task makes it run again. */
  public void request() {
    if (!queued) {
      queued = true;
      loop.execute(this::run);
    }
  }

  private void run() {
    queued = false;
    task.run();
  }
}
