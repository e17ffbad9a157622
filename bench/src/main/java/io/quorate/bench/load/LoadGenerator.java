package io.quorate.bench.load;

import io.quorate.bench.driver.BoundedWaits;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Makes the calls of a {@link LoadTask} until it is closed, and reports each one's end to a {@link
 * LoadObserver}.
 */
public abstract sealed class LoadGenerator implements AutoCloseable permits ClosedLoop, OpenLoop {
  private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(60);

  final LoadObserver observer;
  final AtomicInteger inFlight = new AtomicInteger();
  volatile boolean stopped;
  private final LoadTask task;

  LoadGenerator(LoadTask task, LoadObserver observer) {
    this.task = task;
    this.observer = observer;
  }

  /** Starts a load in which each worker makes its next call as soon as its last has ended. */
  public static LoadGenerator closedLoop(LoadTask task, int workers, LoadObserver observer) {
    return new ClosedLoop(task, observer).start(workers);
  }

  /** Starts a load whose calls fall due at a fixed rate, whether or not earlier ones have ended. */
  public static LoadGenerator openLoop(
      LoadTask task, int workers, int perSecond, LoadObserver observer) {
    return new OpenLoop(task, observer).start(workers, perSecond);
  }

  final CompletableFuture<Boolean> call(int worker) {
    try {
      return task.call(worker);
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Waits for the calls in flight, so that a check which follows sees all their outcomes. */
  @Override
  public final void close() {
    stopped = true;
    if (!BoundedWaits.until(DRAIN_TIMEOUT, () -> inFlight.get() == 0)) {
      throw new IllegalStateException(inFlight.get() + " calls never ended");
    }
  }
}
