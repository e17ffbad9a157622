package io.quorate.client.internal;

import io.quorate.client.internal.leases.Bid;
import io.quorate.client.internal.leases.Leases;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.lease.Terms;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Carries bids for one name from users' threads to the loop, and their leases back. */
record Bidder(Caller caller, Leases leases, String name) {

  Optional<ClusterLease> acquire(Terms terms, long waitNanos) {
    return patient(waitNanos).sync(request(terms, waitNanos, call -> {}));
  }

  /** If anybody else completes the future, as by cancelling it, nobody is left holding. */
  <R> CompletableFuture<R> acquireAsync(
      Terms terms, long waitNanos, Function<Optional<ClusterLease>, R> shape) {
    CompletableFuture<Call<?>> started = new CompletableFuture<>();
    CompletableFuture<Optional<ClusterLease>> bid =
        patient(waitNanos).async(request(terms, waitNanos, started::complete));
    CompletableFuture<R> result = new CompletableFuture<>();
    var unused =
        bid.whenComplete(
            (lease, failure) -> {
              if (failure != null) {
                result.completeExceptionally(failure);
              } else if (!result.complete(shape.apply(lease))) {
                lease.ifPresent(ClusterLease::drop);
              }
            });
    var unusedToo =
        result.whenComplete(
            (answer, failure) -> {
              if (!bid.isDone()) {
                abandon(started);
              }
            });
    return result;
  }

  /** Withdraws a bid, as soon as it has started. */
  void abandon(CompletableFuture<Call<?>> started) {
    var unused =
        started.thenAcceptAsync(call -> call.abandon("it was cancelled"), caller.platform().loop());
  }

  private Caller patient(long waitNanos) {
    return caller.withTimeout(waitNanos + caller.timeoutNanos());
  }

  private Request<Optional<ClusterLease>> request(
      Terms terms, long waitNanos, Consumer<Call<?>> onStart) {
    Bid.Order order = new Bid.Order(name, terms, 0, waitNanos, caller.timeoutNanos());
    return new Request<>(
        name,
        terms.value().length(),
        call -> {
          Bid.start(leases, order, call, grant -> new ClusterLease(this, grant));
          onStart.accept(call);
        });
  }
}
