package io.quorate.bench.load;

import io.quorate.bench.driver.Waits;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Calls that go on until the load is closed. */
public abstract sealed class Load implements AutoCloseable permits ClosedLoop, OpenLoop {
  private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(60);

  final Observer observer;
  final AtomicInteger inFlight = new AtomicInteger();
  volatile boolean stopped;
  private final Task task;

  Load(Task task, Observer observer) {
    this.task = task;
    this.observer = observer;
  }

  /** Each lane makes its next call as soon as its last has ended. */
  public static Load closed(Task task, int lanes, Observer observer) {
    return new ClosedLoop(task, observer).start(lanes);
  }

  /** Calls fall due at a fixed rate, whether or not earlier ones have ended. */
  public static Load open(Task task, int lanes, int perSecond, Observer observer) {
    return new OpenLoop(task, observer).start(lanes, perSecond);
  }

  final CompletableFuture<Boolean> call(int lane) {
    try {
      return task.call(lane);
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Waits for the calls in flight, so that a check which follows sees all their outcomes. */
  @Override
  public final void close() {
    stopped = true;
    if (!Waits.until(DRAIN_PATIENCE, () -> inFlight.get() == 0)) {
      throw new IllegalStateException(inFlight.get() + " calls never ended");
    }
  }
}
