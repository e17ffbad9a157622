package io.quorate.client;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * A linearizable first-in, first-out queue. {@link Quorate} describes how calls end. An item is at
 * most 512 KiB once encoded, and a call costs the same however many items wait. One client's offers
 * enter in the order in which it made them, even if it did not wait for each.
 *
 * <p>There are two ways to consume. {@link #poll} and {@link #take} remove an item at once, so it
 * is lost if the consumer dies or the outcome is unknown. {@link #claim} only hides it under a
 * lease. Unless it is {@linkplain #acknowledge acknowledged} in time, it is delivered again, ahead
 * of all younger items. Leases are timed on monotonic clocks.
 *
 * <p>A call that waits has its wait and then the client's timeout. A negative wait counts as zero.
 * Cancelling or completing its future, interrupting its thread, or closing the client ends the
 * wait. If the call had just taken an item, the client puts that back in its place; other clients
 * may get younger items meanwhile. An interrupt does not end {@link #acknowledge} or {@link
 * #release}.
 *
 * <p>An item that the codec cannot decode fails the call and stays first in the queue, where a
 * handle with {@link Codecs#bytes} can take it.
 */
public interface FifoQueue<T> {
  /**
   * An item under a lease.
   *
   * @param item the item
   * @param token names the claim, to any client. Each claim on a queue has a higher token than the
   *     last, so it also serves as a fencing token.
   * @param deliveries how often the item has been claimed, this time included
   */
  record Claim<T>(T item, long token, int deliveries) {}

  /** Adds an item at the end. */
  void offer(T item);

  /** Removes the oldest item that is not claimed, if there is one. */
  Optional<T> poll();

  /** Like {@link #poll()}, but waits so long for an item. */
  Optional<T> poll(Duration wait);

  /** Like {@link #poll()}, but waits for an item with no deadline, even through an outage. */
  T take();

  /**
   * Claims the oldest item that is not claimed, if there is one.
   *
   * @param lease from a millisecond to a day
   * @throws UnavailableException if 4,096 items are claimed already
   */
  Optional<Claim<T>> claim(Duration lease);

  /** Like {@link #claim(Duration)}, but waits so long for an item. */
  Optional<Claim<T>> claim(Duration lease, Duration wait);

  /**
   * Starts a claim's lease anew. It lasts at least its length from the start of this call.
   *
   * @throws NotHeldException if the claim has ended
   */
  void renew(long token);

  /**
   * Renews a claim now, and then in the background until this client acknowledges or releases it.
   * Closing the returned lease releases the item, unless it has been acknowledged.
   *
   * @throws NotHeldException if the claim has ended
   */
  Lease keepAlive(long token);

  /**
   * Removes a claimed item for good.
   *
   * @throws NotHeldException if the claim has ended
   */
  void acknowledge(long token);

  /**
   * Ends a claim now, so that the item is delivered again.
   *
   * @throws NotHeldException if the claim has ended
   */
  void release(long token);

  /** Returns the number of items. One that is claimed counts until it is acknowledged. */
  long size();

  /** The twin of {@link #offer}. */
  CompletableFuture<Void> offerAsync(T item);

  /** The twin of {@link #poll()}. */
  CompletableFuture<Optional<T>> pollAsync();

  /** The twin of {@link #poll(Duration)}. */
  CompletableFuture<Optional<T>> pollAsync(Duration wait);

  /** The twin of {@link #take}. */
  CompletableFuture<T> takeAsync();

  /** The twin of {@link #claim(Duration)}. */
  CompletableFuture<Optional<Claim<T>>> claimAsync(Duration lease);

  /** The twin of {@link #claim(Duration, Duration)}. */
  CompletableFuture<Optional<Claim<T>>> claimAsync(Duration lease, Duration wait);

  /** The twin of {@link #renew}. */
  CompletableFuture<Void> renewAsync(long token);

  /** The twin of {@link #keepAlive}. */
  CompletableFuture<Lease> keepAliveAsync(long token);

  /** The twin of {@link #acknowledge}. */
  CompletableFuture<Void> acknowledgeAsync(long token);

  /** The twin of {@link #release}. */
  CompletableFuture<Void> releaseAsync(long token);

  /** The twin of {@link #size}. */
  CompletableFuture<Long> sizeAsync();
}
