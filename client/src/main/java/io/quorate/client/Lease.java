package io.quorate.client;

import java.util.concurrent.CompletableFuture;

/**
 * The hold on a lock, a permit, a leadership, a session or a queue's item. The client renews it in
 * the background until it is released or lost. Any thread may use it.
 *
 * <p>A holder that runs but cannot renew learns so a fifth of a lease before anybody else can take
 * over. One that is paused cannot, so guard what it writes with {@link #token}.
 *
 * <p>Closing the client loses its leases. Each is given back once the callbacks of its {@link
 * #lost} future have returned.
 */
public interface Lease extends AutoCloseable {
  /** The name of the lock, semaphore, election, session or queue that has granted it. */
  String name();

  /** The fencing token. It is higher than that of every earlier lease on this name. */
  long token();

  /** Whether it is still held. This asks the monotonic clock, and not the cluster. */
  boolean isHeld();

  /** Completes, with the reason, if the lease is lost before it is released. */
  CompletableFuture<String> lost();

  /**
   * Passes the permit to the next waiter. However the call ends, the lease is not renewed again. An
   * interrupt does not end this call, and the thread keeps its flag.
   *
   * @throws NotHeldException if it was lost, or released before
   */
  void release();

  /** The twin of {@link #release}. */
  CompletableFuture<Void> releaseAsync();

  /** Like {@link #release}, but silent if the lease is over or the cluster does not answer. */
  @Override
  void close();
}
