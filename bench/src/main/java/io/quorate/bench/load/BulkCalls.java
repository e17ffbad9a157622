package io.quorate.bench.load;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.bench.driver.BoundedWaits;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;

/** Makes one call for each index, many at a time, and repeats those that fail. */
public final class BulkCalls {
  private static final int WORKERS = 64;
  private static final int NONE = -1;
  private static final Duration STALL_TIMEOUT = Duration.ofSeconds(30);

  private final int count;
  private final IntFunction<CompletableFuture<?>> call;
  private final AtomicInteger nextIndex = new AtomicInteger();
  private final AtomicInteger done = new AtomicInteger();
  private final int[] current = new int[WORKERS];

  private BulkCalls(int count, IntFunction<CompletableFuture<?>> call) {
    this.count = count;
    this.call = call;
    Arrays.fill(current, NONE);
  }

  /** Returns once every call has succeeded, and throws if no call succeeds for 30 s. */
  public static void forEach(int count, IntFunction<CompletableFuture<?>> call) {
    new BulkCalls(count, call).run();
  }

  private void run() {
    LoadMeter meter = new LoadMeter(1);
    try (LoadGenerator load = LoadGenerator.closedLoop(this::next, WORKERS, meter)) {
      while (done.get() < count) {
        int before = done.get();
        if (!BoundedWaits.until(STALL_TIMEOUT, () -> done.get() > before || before == count)) {
          throw new IllegalStateException("the cluster does not answer: " + meter.errors().first());
        }
      }
    }
  }

  private CompletableFuture<Boolean> next(int worker) {
    if (current[worker] == NONE) {
      current[worker] = nextIndex.getAndIncrement();
    }
    if (current[worker] >= count) {
      // Nothing is left for this worker, so it idles until the others have finished.
      return new CompletableFuture<Boolean>().completeOnTimeout(false, 10, MILLISECONDS);
    }
    return call.apply(current[worker])
        .thenApply(
            result -> {
              current[worker] = NONE;
              done.incrementAndGet();
              return true;
            });
  }
}
