package io.quorate.client.internal.lock;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Runs users' acquires of one lock as calls on the loop, and gives them a {@link LeaseHandle}. */
public record LeaseAcquirer(CallExecutor executor, LeaseManager leases, String name) {

  Optional<LeaseHandle> acquire(LeaseSpec spec, long waitNanos) {
    return executorFor(waitNanos)
        .sync(
            new CallRequest<Optional<LeaseHandle>>(
                name, spec.value().length(), call -> start(spec, waitNanos, call)));
  }

  /** If the user cancels or completes the future first, a lease that was granted is released. */
  <R> CompletableFuture<R> acquireAsync(
      LeaseSpec spec, long waitNanos, Function<Optional<LeaseHandle>, R> toValue) {
    return executorFor(waitNanos)
        .asyncCancellable(
            name,
            spec.value().length(),
            (call, result) -> {
              result.onRefused(lease -> lease.ifPresent(LeaseHandle::releaseInBackground));
              start(spec, waitNanos, call);
            },
            toValue);
  }

  private CallExecutor executorFor(long waitNanos) {
    return executor.withTimeout(waitNanos + executor.timeoutNanos());
  }

  private void start(LeaseSpec spec, long waitNanos, PendingCall<Optional<LeaseHandle>> call) {
    leases.acquire(
        new AcquireRequest(name, spec, 0, waitNanos, executor.timeoutNanos()),
        call,
        grant -> LeaseHandle.ofLock(executor, leases, name, grant));
  }
}
