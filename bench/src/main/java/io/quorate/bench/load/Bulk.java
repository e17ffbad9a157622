package io.quorate.bench.load;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.quorate.bench.driver.Waits;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;

/** Makes one call for each index, many at a time, and repeats those that fail. */
public final class Bulk {
  private static final int LANES = 64;
  private static final int NONE = -1;
  private static final Duration STALL_PATIENCE = Duration.ofSeconds(30);

  private final int count;
  private final IntFunction<CompletableFuture<?>> call;
  private final AtomicInteger taken = new AtomicInteger();
  private final AtomicInteger done = new AtomicInteger();
  private final int[] current = new int[LANES];

  private Bulk(int count, IntFunction<CompletableFuture<?>> call) {
    this.count = count;
    this.call = call;
    Arrays.fill(current, NONE);
  }

  /** Returns once every call has succeeded, and throws if none has for a long time. */
  public static void forEach(int count, IntFunction<CompletableFuture<?>> call) {
    new Bulk(count, call).run();
  }

  private void run() {
    Meter meter = new Meter(1);
    try (Load load = Load.closed(this::next, LANES, meter)) {
      while (done.get() < count) {
        int before = done.get();
        if (!Waits.until(STALL_PATIENCE, () -> done.get() > before || before == count)) {
          throw new IllegalStateException("the cluster does not answer: " + meter.errors().first());
        }
      }
    }
  }

  private CompletableFuture<Boolean> next(int lane) {
    if (current[lane] == NONE) {
      current[lane] = taken.getAndIncrement();
    }
    if (current[lane] >= count) {
      // Nothing is left for this lane, so it idles until the others have finished.
      return new CompletableFuture<Boolean>().completeOnTimeout(false, 10, MILLISECONDS);
    }
    return call.apply(current[lane])
        .thenApply(
            result -> {
              current[lane] = NONE;
              done.incrementAndGet();
              return true;
            });
  }
}
