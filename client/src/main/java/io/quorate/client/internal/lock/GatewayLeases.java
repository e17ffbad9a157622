package io.quorate.client.internal.lock;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.client.internal.call.ClientContext;
import io.quorate.client.internal.call.Waits;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.object.Operation;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import io.quorate.construction.internal.type.semaphore.SemaphoreCommand;
import io.quorate.construction.internal.type.semaphore.SemaphoreState;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The leases on one name, for holders in other processes. Nothing here renews in the background.
 */
public final class GatewayLeases {
  /**
   * A lease that was granted or renewed.
   *
   * @param validNanos how long it may be relied on, from the start of the call
   */
  public record Held(long id, long token, long validNanos) {}

  private final LeaseAcquirer acquirer;
  private final CallExecutor caller;
  private final ClientContext context;
  private final long start;

  /** Belongs to the loop, as does all else here. */
  public GatewayLeases(LeaseAcquirer acquirer, ClientContext context) {
    this.acquirer = acquirer;
    this.caller = acquirer.caller();
    this.context = context;
    this.start = context.loop().nanoTime();
  }

  /**
   * Waits for no longer than the call's timeout allows.
   *
   * @param id see {@link AcquireAttempt.AcquireRequest}
   * @param onStart is given the way to withdraw the bid
   */
  public CompletableFuture<Optional<Held>> acquire(
      LeaseSpec spec, long id, Duration wait, Consumer<Runnable> onStart) {
    long timeout = caller.timeoutNanos();
    long toWithdraw = Math.min(timeout / 4, SECONDS.toNanos(1));
    long waitNanos = Math.min(Waits.toNanos(wait), timeout - toWithdraw);
    AcquireAttempt.AcquireRequest order =
        new AcquireAttempt.AcquireRequest(acquirer.name(), spec, id, waitNanos, timeout);
    CompletableFuture<PendingCall<?>> started = new CompletableFuture<>();
    onStart.accept(() -> acquirer.abort(started));
    return caller.async(
        new CallRequest<>(
            acquirer.name(),
            spec.value().length(),
            call -> {
              AcquireAttempt.start(acquirer.leases(), order, call, this::held);
              started.complete(call);
            }));
  }

  public CompletableFuture<Held> renew(long id, long token) {
    Operation<SemaphoreState> renew =
        new SemaphoreCommand.Renew(id, token, context.loop().random().nextLong());
    return caller
        .async(context.invoke(acquirer.name(), renew))
        .thenApply(line -> requireNonNull(line.find(id)).leaseNanos())
        .thenApply(leaseNanos -> held(new LeaseGrant(id, token, leaseNanos, start)));
  }

  public CompletableFuture<?> release(long id) {
    return caller.async(context.invoke(acquirer.name(), new SemaphoreCommand.Leave(id)));
  }

  private Held held(LeaseGrant grant) {
    return new Held(grant.id(), grant.token(), grant.validUntil() - start);
  }
}
