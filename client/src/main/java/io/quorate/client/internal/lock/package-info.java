/**
 * Internal: the client's side of locks, semaphores and elections, which share one replicated state,
 * {@link io.quorate.construction.internal.type.semaphore.SemaphoreState}. "Lock" stands for all
 * three here. Read {@code AcquireAttempt} first, and then {@code LeaseKeepAlive}.
 *
 * <ol>
 *   <li>{@code ReplicatedSemaphore} and {@code ReplicatedElection} are the users' handles. Through
 *       {@code LeaseAcquirer} they ask the {@code LeaseManager}, on the loop, for a lease.
 *   <li>An {@code AcquireAttempt} adds an entry to the lock, and renews it until it holds a permit.
 *       The {@code LockSession} of that name shows it each newer state, from a {@code LockWatch} or
 *       from the client's own calls.
 *   <li>The user gets a {@code LeaseHandle}, whose {@code LeaseKeepAlive} renews the entry until it
 *       is released or lost. The callers of a gateway renew by themselves, through {@code
 *       GatewayLeases}.
 * </ol>
 *
 * <p>The handles may be used from any thread. Everything behind them runs on the client's loop.
 */
@NullMarked
package io.quorate.client.internal.lock;

import org.jspecify.annotations.NullMarked;
