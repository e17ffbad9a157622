package io.quorate.bench.workload;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Mutex;
import io.quorate.bench.result.StateCheck;
import io.quorate.client.internal.grpc.NamedThreadFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Each contender, on a thread of its own, takes one lock and gives it back at once. */
final class LockJob implements Job {
  /**
   * Longer than an acquire takes, so that a lock which does not exclude lets a second holder in.
   */
  private static final Duration LONG_HOLD = Duration.ofMillis(20);

  private record Contender(Mutex mutex, ExecutorService thread) {}

  private final CriticalSection section = new CriticalSection();
  private final List<Contender> contenders;

  LockJob(List<Mutex> mutexes) {
    NamedThreadFactory threads = new NamedThreadFactory("bench-contender");
    this.contenders =
        mutexes.stream()
            .map(m -> new Contender(m, Executors.newSingleThreadExecutor(threads)))
            .toList();
    // Each takes the lock once beforehand, so that connecting is never part of a measurement.
    contenders.forEach(contender -> BoundedWaits.retry(() -> takeTurn(contender, Duration.ZERO)));
  }

  @Override
  public CompletableFuture<Boolean> call(int worker) {
    return takeTurn(contenders.get(worker), Duration.ZERO);
  }

  /**
   * The measured holds are so short that they would seldom overlap even under a broken lock. So all
   * contend once more, and hold the lock for longer.
   */
  @Override
  public StateCheck check() {
    try {
      CompletableFuture.allOf(
              contenders.stream()
                  .map(contender -> takeTurn(contender, LONG_HOLD))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
    } catch (CompletionException e) {
      return StateCheck.that(false, "a contender's last turn failed: %s", BoundedWaits.describe(e));
    }
    return section.check();
  }

  @Override
  public void close() {
    List<CompletableFuture<Void>> closing =
        contenders.stream()
            .map(s -> CompletableFuture.runAsync(s.mutex()::close, s.thread()))
            .toList();
    contenders.forEach(contender -> contender.thread().shutdown());
    closing.forEach(BoundedWaits::join);
  }

  private CompletableFuture<Boolean> takeTurn(Contender contender, Duration holdTime) {
    return CompletableFuture.supplyAsync(
        () -> acquireAndRelease(contender.mutex(), holdTime), contender.thread());
  }

  private boolean acquireAndRelease(Mutex mutex, Duration holdTime) {
    try {
      section.enter(mutex.acquire());
      BoundedWaits.sleep(holdTime);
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
