package io.quorate.server.internal.http;

import io.quorate.construction.internal.loop.Cancellable;
import io.quorate.construction.internal.loop.EventLoop;
import java.time.Duration;

/**
 * A connection's one timer. A transfer must move a fair number of bytes in each period, so that a
 * client cannot keep its place by sending or reading one byte now and then.
 */
final class StallTimer {
  private static final int MIN_BYTES_PER_PERIOD = 128 << 10;
  private static final int IDLE_PERIODS = 6;

  private final EventLoop loop;
  private final long periodNanos;
  private Cancellable timer = Cancellable.NOTHING;
  private long transferred;

  StallTimer(EventLoop loop, Duration period) {
    this.loop = loop;
    this.periodNanos = period.toNanos();
  }

  /** Runs the task after the first period with too little progress. Replaces what was set. */
  void onStall(Runnable task) {
    transferred = 0;
    set(
        periodNanos,
        () -> {
          if (transferred < MIN_BYTES_PER_PERIOD) {
            task.run();
          } else {
            onStall(task);
          }
        });
  }

  /** Runs the task once a connection has been unused for long. Replaces what was set. */
  void onIdle(Runnable task) {
    set(IDLE_PERIODS * periodNanos, task);
  }

  void countProgress(int bytes) {
    transferred += bytes;
  }

  void cancel() {
    timer.cancel();
  }

  private void set(long delayNanos, Runnable task) {
    timer.cancel();
    timer = loop.schedule(delayNanos, task);
  }
}
