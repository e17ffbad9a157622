package io.quorate.client.internal.lock;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.Waits;
import io.quorate.construction.internal.object.LeaseNotHeld;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.semaphore.LeaseEntry;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Serves one call of a gateway on a lock. The holder is in another process and renews its lease by
 * further calls, so nothing here renews in the background once a lease is granted.
 */
public final class GatewayLeases {
  /**
   * A lease that was granted or renewed.
   *
   * @param validNanos how long it may be relied on, from the start of the call
   */
  public record Held(long id, long token, long validNanos) {}

  private final LeaseAcquirer acquirer;
  private final CallExecutor executor;
  private final ClientContext context;
  private final long start;

  /** The validity of a lease is counted from now, so each call needs an instance of its own. */
  public GatewayLeases(LeaseAcquirer acquirer, ClientContext context) {
    this.acquirer = acquirer;
    this.executor = acquirer.executor();
    this.context = context;
    this.start = context.loop().nanoTime();
  }

  /**
   * Acquires a lease. The wait is cut short so that the call has time to withdraw its entry.
   *
   * @param id the caller's own id for its entry, or 0 for a new one
   * @param onStart is given a task that aborts the call, for when its caller has gone
   */
  public CompletableFuture<Optional<Held>> acquire(
      LeaseSpec spec, long id, Duration wait, Consumer<Runnable> onStart) {
    long timeout = executor.timeoutNanos();
    long toWithdraw = Math.min(timeout / 4, SECONDS.toNanos(1));
    long waitNanos = Math.min(Waits.toNanos(wait), timeout - toWithdraw);
    AcquireRequest request = new AcquireRequest(acquirer.name(), spec, id, waitNanos, timeout);
    CompletableFuture<Optional<Held>> result =
        executor.<Optional<Held>, Optional<Held>>asyncCancellable(
            acquirer.name(),
            spec.value().length(),
            (call, unused) -> acquirer.leases().acquire(request, call, this::held),
            held -> held);
    onStart.accept(() -> result.cancel(false));
    return result;
  }

  public CompletableFuture<Held> renew(long id, long token) {
    Operation<Long> renew =
        new SemaphoreCommand.Renew(id, token, context.loop().random().nextLong())
            .map(after -> leaseNanosIn(after, id));
    return executor
        .async(context.invoke(acquirer.name(), renew))
        .thenApply(leaseNanos -> held(new LeaseGrant(id, token, leaseNanos, start)));
  }

  public CompletableFuture<?> release(long id) {
    return executor.async(context.invoke(acquirer.name(), new SemaphoreCommand.Leave(id)));
  }

  /** After a take-over the state may be a later one, in which the lease has ended. */
  private static long leaseNanosIn(SemaphoreState state, long id) {
    LeaseEntry entry = state.find(id);
    if (entry == null) {
      throw new LeaseNotHeld("was released while this lease was being renewed");
    }
    return entry.leaseNanos();
  }

  private Held held(LeaseGrant grant) {
    return new Held(grant.id(), grant.token(), grant.validUntil() - start);
  }
}
