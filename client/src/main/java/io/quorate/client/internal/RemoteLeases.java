package io.quorate.client.internal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.quorate.client.internal.leases.Bid;
import io.quorate.client.internal.leases.Grant;
import io.quorate.construction.internal.cell.Call;
import io.quorate.construction.internal.lease.Errands;
import io.quorate.construction.internal.lease.LeaseType;
import io.quorate.construction.internal.lease.Line;
import io.quorate.construction.internal.lease.Terms;
import io.quorate.construction.internal.types.Operation;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * The leases on one name, for holders in other processes. Nothing here renews in the background.
 */
public final class RemoteLeases {
  /**
   * A lease that was granted or renewed.
   *
   * @param trustedNanos how long it may be relied on, from the start of the call
   */
  public record Held(long id, long token, long trustedNanos) {}

  private final Bidder bidder;
  private final Caller caller;
  private final Protocols protocols;
  private final long start;

  /** Belongs to the loop, as does all else here. */
  RemoteLeases(Bidder bidder, Protocols protocols) {
    this.bidder = bidder;
    this.caller = bidder.caller();
    this.protocols = protocols;
    this.start = protocols.loop().nanoTime();
  }

  /**
   * Waits for no longer than the call's timeout allows.
   *
   * @param id see {@link Bid.Order}
   * @param onStart is given the way to withdraw the bid
   */
  public CompletableFuture<Optional<Held>> acquire(
      Terms terms, long id, Duration wait, Consumer<Runnable> onStart) {
    long timeout = caller.timeoutNanos();
    long toWithdraw = Math.min(timeout / 4, SECONDS.toNanos(1));
    long waitNanos = Math.min(Waits.toNanos(wait), timeout - toWithdraw);
    Bid.Order order = new Bid.Order(bidder.name(), terms, id, waitNanos, timeout);
    CompletableFuture<Call<?>> started = new CompletableFuture<>();
    onStart.accept(() -> bidder.abandon(started));
    return caller.async(
        new Request<>(
            bidder.name(),
            terms.value().length(),
            call -> {
              Bid.start(bidder.leases(), order, call, this::held);
              started.complete(call);
            }));
  }

  public CompletableFuture<Held> renew(long id, long token) {
    Operation<Line> renew = LeaseType.renew(id, token, protocols.loop().random().nextLong());
    return caller
        .async(protocols.invoke(bidder.name(), Errands.errand(renew)))
        .thenApply(line -> requireNonNull(line.find(id)).leaseNanos())
        .thenApply(leaseNanos -> held(new Grant(id, token, leaseNanos, start)));
  }

  public CompletableFuture<?> release(long id) {
    return caller.async(protocols.invoke(bidder.name(), Errands.errand(LeaseType.leave(id))));
  }

  private Held held(Grant grant) {
    return new Held(grant.id(), grant.token(), grant.trustedUntil() - start);
  }
}
