package io.quorate.client.internal.call;

/**
 * Counts the work under way that gives something back, such as a lease or an item of a queue. A
 * client that closes waits a little for that work. Only the loop may use this.
 */
public final class PendingCleanups {
  private int running;
  private Runnable onIdle = () -> {};

  /** Each call has to be followed by one of {@link #end}. */
  public void begin() {
    running++;
  }

  public void end() {
    if (--running == 0) {
      onIdle.run();
    }
  }

  /** Runs the task now if nothing is under way, and otherwise each time the last work ends. */
  public void whenIdle(Runnable task) {
    onIdle = task;
    if (running == 0) {
      task.run();
    }
  }
}
