package io.quorate.client.internal.lock;

import io.quorate.client.Lease;
import io.quorate.client.Lock;
import io.quorate.client.internal.call.Waits;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A user's handle on a semaphore, or on a lock, which is a semaphore with one permit. */
public record ReplicatedSemaphore(LeaseAcquirer acquirer, LeaseSpec spec) implements Lock {
  @Override
  public Optional<Lease> tryAcquire() {
    return tryAcquire(Duration.ZERO);
  }

  @Override
  public Optional<Lease> tryAcquire(Duration wait) {
    return acquirer.acquire(spec, Waits.toNanos(wait)).map(Lease.class::cast);
  }

  @Override
  public Lease acquire() {
    return acquirer.acquire(spec, Waits.FOR_EVER).orElseThrow();
  }

  @Override
  public CompletableFuture<Optional<Lease>> tryAcquireAsync() {
    return tryAcquireAsync(Duration.ZERO);
  }

  @Override
  public CompletableFuture<Optional<Lease>> tryAcquireAsync(Duration wait) {
    return acquirer.acquireAsync(spec, Waits.toNanos(wait), got -> got.map(Lease.class::cast));
  }

  @Override
  public CompletableFuture<Lease> acquireAsync() {
    return acquirer.acquireAsync(spec, Waits.FOR_EVER, Optional::orElseThrow);
  }
}
