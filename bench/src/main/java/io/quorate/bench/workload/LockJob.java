package io.quorate.bench.workload;

import io.quorate.bench.driver.Mutex;
import io.quorate.bench.driver.Waits;
import io.quorate.bench.result.Check;
import io.quorate.client.internal.runtime.Threads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Each contender, on a thread of its own, takes one lock and gives it back at once. */
final class LockJob implements Job {
  /** Longer than a grant takes, so that a lock which does not exclude lets a second holder in. */
  private static final Duration LONG_STAY = Duration.ofMillis(20);

  private record Seat(Mutex mutex, ExecutorService thread) {}

  private final CriticalSection section = new CriticalSection();
  private final List<Seat> seats;

  LockJob(List<Mutex> mutexes) {
    Threads threads = new Threads("bench-contender");
    this.seats =
        mutexes.stream().map(m -> new Seat(m, Executors.newSingleThreadExecutor(threads))).toList();
    // A first turn each, so that connecting is never part of a measurement.
    seats.forEach(seat -> Waits.persist(() -> turn(seat, Duration.ZERO)));
  }

  @Override
  public CompletableFuture<Boolean> call(int lane) {
    return turn(seats.get(lane), Duration.ZERO);
  }

  /** The measured stays are too short to meet often, so all contend once more for a long one. */
  @Override
  public Check check() {
    try {
      CompletableFuture.allOf(
              seats.stream()
                  .map(seat -> turn(seat, LONG_STAY))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    } catch (CompletionException e) {
      return Check.that(false, "a contender's last turn failed: %s", Waits.describe(e));
    }
    return section.check();
  }

  @Override
  public void close() {
    List<CompletableFuture<Void>> closing =
        seats.stream().map(s -> CompletableFuture.runAsync(s.mutex()::close, s.thread())).toList();
    seats.forEach(seat -> seat.thread().shutdown());
    closing.forEach(Waits::join);
  }

  private CompletableFuture<Boolean> turn(Seat seat, Duration stay) {
    return CompletableFuture.supplyAsync(() -> pass(seat.mutex(), stay), seat.thread());
  }

  private boolean pass(Mutex mutex, Duration stay) {
    try {
      section.enter(mutex.acquire());
      Waits.sleep(stay);
      section.leave();
      mutex.release();
      return true;
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new CompletionException(e);
    }
  }
}
