package io.quorate.bench.driver;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Blocking waits with a time limit, for the thread that runs the benchmark. */
public final class BoundedWaits {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(25);
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(30);

  private BoundedWaits() {}

  public static void sleep(Duration time) {
    try {
      NANOSECONDS.sleep(time.toNanos());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted");
    }
  }

  /** Returns whether the condition came to hold in time. */
  public static boolean until(Duration timeout, BooleanSupplier condition) {
    long deadline = System.nanoTime() + timeout.toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        return false;
      }
      sleep(POLL_INTERVAL);
    }
    return true;
  }

  public static <T> T join(CompletableFuture<T> future) {
    return future.orTimeout(CALL_TIMEOUT.toSeconds(), SECONDS).join();
  }

  /** Makes a call that may safely be repeated, until it succeeds or time is up. */
  public static <T> T retry(Supplier<? extends CompletableFuture<T>> call) {
    long deadline = System.nanoTime() + CALL_TIMEOUT.toNanos();
    while (true) {
      try {
        return join(call.get());
      } catch (CompletionException e) {
        if (System.nanoTime() - deadline > 0) {
          throw e;
        }
        sleep(POLL_INTERVAL);
      }
    }
  }

  /** What went wrong, without the wrapping that futures add. */
  public static String describe(Throwable failure) {
    Throwable cause = failure.getCause();
    if (failure instanceof CompletionException && cause != null) {
      return describe(cause);
    }
    return failure.getMessage() != null ? failure.getMessage() : failure.toString();
  }
}
