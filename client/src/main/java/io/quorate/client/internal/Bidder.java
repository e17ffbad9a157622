package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;

import io.quorate.client.internal.leases.Bid;
import io.quorate.client.internal.leases.Leases;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.lease.Terms;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Carries bids for one name from users' threads to the loop, and their leases back. */
record Bidder(Caller caller, Leases leases, String name) {
  /** Longer than any process runs, and short enough for sums of nanoseconds. */
  static final long FOR_EVER = Duration.ofDays(100 * 365).toNanos();

  private static final Duration MAX_WAIT = Duration.ofDays(365);

  static long nanosOf(Duration wait) {
    if (requireNonNull(wait, "wait").isNegative() || wait.compareTo(MAX_WAIT) > 0) {
      throw new IllegalArgumentException("the wait must be at least zero and at most a year");
    }
    return wait.toNanos();
  }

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
