package io.quorate.client.internal;

import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.construction.internal.lease.Terms;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A handle on a semaphore, or on a lock. */
record ClusterSemaphore(Bidder bidder, Terms terms) implements Lock {
  @Override
  public Optional<Lease> tryAcquire() {
    return tryAcquire(Duration.ZERO);
  }

  @Override
  public Optional<Lease> tryAcquire(Duration wait) {
    return bidder.acquire(terms, Waits.toNanos(wait)).map(Lease.class::cast);
  }

  @Override
  public Lease acquire() {
    return bidder.acquire(terms, Waits.FOR_EVER).orElseThrow();
  }

  @Override
  public CompletableFuture<Optional<Lease>> tryAcquireAsync() {
    return tryAcquireAsync(Duration.ZERO);
  }

  @Override
  public CompletableFuture<Optional<Lease>> tryAcquireAsync(Duration wait) {
    return bidder.acquireAsync(terms, Waits.toNanos(wait), got -> got.map(Lease.class::cast));
  }

  @Override
  public CompletableFuture<Lease> acquireAsync() {
    return bidder.acquireAsync(terms, Waits.FOR_EVER, Optional::orElseThrow);
  }
}
