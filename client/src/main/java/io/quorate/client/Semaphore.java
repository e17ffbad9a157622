package io.quorate.client;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A number of permits, each held under a {@link Lease}. Up to 1,024 waiters are served in order of
 * arrival. A permit belongs to its lease and not to a thread, so each call asks for one more.
 *
 * <p>The cluster has to answer for the first time within the client's timeout. After that, a wait
 * outlasts outages. A call that fails, is interrupted, or whose future is cancelled holds nothing:
 * the client withdraws its claim, which in any case runs out within one lease.
 */
public interface Semaphore {
  /** Takes a permit if one is free now. */
  Optional<Lease> tryAcquire();

  /**
   * Takes a permit, or returns nothing if the wait passes first.
   *
   * @param wait counts as zero if it is negative
   */
  Optional<Lease> tryAcquire(Duration wait);

  /** Takes a permit, however long that takes. */
  Lease acquire();

  /** The twin of {@link #tryAcquire()}. */
  CompletableFuture<Optional<Lease>> tryAcquireAsync();

  /** The twin of {@link #tryAcquire(Duration)}. */
  CompletableFuture<Optional<Lease>> tryAcquireAsync(Duration wait);

  /** The twin of {@link #acquire}. */
  CompletableFuture<Lease> acquireAsync();
}
