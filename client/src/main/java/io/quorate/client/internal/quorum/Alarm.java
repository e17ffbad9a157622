package io.quorate.client.internal.quorum;

import io.quorate.construction.internal.cell.Cancellable;
import io.quorate.construction.internal.cell.Loop;
import org.jspecify.annotations.Nullable;

/** One timer for many deadlines: it rings at the earliest time asked for since it last rang. */
public final class Alarm {
  private final Loop loop;
  private final Runnable ring;
  private @Nullable Cancellable timer;
  private long time;

  public Alarm(Loop loop, Runnable ring) {
    this.loop = loop;
    this.ring = ring;
  }

  public void ringBy(long nanoTime) {
    if (timer == null || nanoTime - time < 0) {
      cancel();
      time = nanoTime;
      timer = loop.schedule(Math.max(0, nanoTime - loop.nanoTime()), this::ringNow);
    }
  }

  public void cancel() {
    if (timer != null) {
      timer.cancel();
      timer = null;
    }
  }

  private void ringNow() {
    timer = null;
    ring.run();
  }
}
