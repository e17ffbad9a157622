package io.quorate.client.internal.lock;

import io.quorate.construction.internal.type.semaphore.LeaseSpec;

/**
 * What an {@link AcquireAttempt} asks for.
 *
 * @param id the id of an entry that belongs to a gateway's caller, or 0 for a new random one. A
 *     caller's entry keeps its place from one attempt to the next, so no attempt withdraws it.
 * @param waitNanos how long to wait for a permit. With 0, the entry is added only if one is free.
 * @param timeoutNanos the time in which the cluster has to answer for the first time
 */
record AcquireRequest(String name, LeaseSpec spec, long id, long waitNanos, long timeoutNanos) {}
