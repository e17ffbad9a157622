package io.quorate.client.internal.lock;

import io.quorate.client.internal.call.CallExecutor;
import io.quorate.client.internal.call.CallRequest;
import io.quorate.construction.internal.call.PendingCall;
import io.quorate.construction.internal.type.semaphore.LeaseSpec;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Carries bids for one name from users' threads to the loop, and their leases back. */
public record LeaseAcquirer(CallExecutor caller, LeaseManager leases, String name) {

  Optional<LeaseHandle> acquire(LeaseSpec spec, long waitNanos) {
    return withWaitTimeout(waitNanos).sync(request(spec, waitNanos, call -> {}));
  }

  /** If anybody else completes the future, as by cancelling it, nobody is left holding. */
  <R> CompletableFuture<R> acquireAsync(
      LeaseSpec spec, long waitNanos, Function<Optional<LeaseHandle>, R> shape) {
    CompletableFuture<PendingCall<?>> started = new CompletableFuture<>();
    CompletableFuture<Optional<LeaseHandle>> bid =
        withWaitTimeout(waitNanos).async(request(spec, waitNanos, started::complete));
    CompletableFuture<R> result = new CompletableFuture<>();
    var unused =
        bid.whenComplete(
            (lease, failure) -> {
              if (failure != null) {
                result.completeExceptionally(failure);
              } else if (!result.complete(shape.apply(lease))) {
                lease.ifPresent(LeaseHandle::drop);
              }
            });
    var unusedToo =
        result.whenComplete(
            (answer, failure) -> {
              if (!bid.isDone()) {
                abort(started);
              }
            });
    return result;
  }

  /** Withdraws a bid, as soon as it has started. */
  void abort(CompletableFuture<PendingCall<?>> started) {
    var unused =
        started.thenAcceptAsync(call -> call.abort("it was cancelled"), caller.runtime().loop());
  }

  private CallExecutor withWaitTimeout(long waitNanos) {
    return caller.withTimeout(waitNanos + caller.timeoutNanos());
  }

  private CallRequest<Optional<LeaseHandle>> request(
      LeaseSpec spec, long waitNanos, Consumer<PendingCall<?>> onStart) {
    AcquireAttempt.AcquireRequest order =
        new AcquireAttempt.AcquireRequest(name, spec, 0, waitNanos, caller.timeoutNanos());
    return new CallRequest<>(
        name,
        spec.value().length(),
        call -> {
          AcquireAttempt.start(leases, order, call, grant -> new LeaseHandle(this, grant));
          onStart.accept(call);
        });
  }
}
