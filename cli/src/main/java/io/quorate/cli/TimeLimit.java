package io.quorate.cli;

import com.google.common.base.Throwables;
import io.quorate.client.internal.grpc.NamedThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Bounds the wait for work that may be slow to notice an interrupt. */
final class TimeLimit {
  private TimeLimit() {}

  /** Waits for at most so long, and returns whether the event has come, as a success or not. */
  static boolean await(CompletableFuture<?> event, long millis) {
    try {
      event.get(millis, TimeUnit.MILLISECONDS);
    } catch (TimeoutException | ExecutionException ignored) {
      // Both are answered by isDone below.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while the command ran", e);
    }
    return event.isDone();
  }

  /** Runs the work on a thread of its own, which is interrupted and left behind at the limit. */
  static <T> T call(Duration limit, Callable<T> work) throws IOException, TimeoutException {
    FutureTask<T> task = new FutureTask<>(work);
    new NamedThreadFactory("quorate-time-limited").newThread(task).start();
    try {
      return task.get(TimeUnit.NANOSECONDS.convert(limit), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TimeoutException("interrupted");
    } catch (ExecutionException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      Throwables.throwIfInstanceOf(cause, IOException.class);
      Throwables.throwIfUnchecked(cause);
      throw new IllegalStateException(cause);
    } finally {
      task.cancel(true);
    }
  }
}
