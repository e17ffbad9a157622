package io.quorate.client.internal.queue;

import io.quorate.client.FifoQueue.Claim;
import java.util.Optional;
import java.util.function.Function;

/**
 * What a consumer asks for.
 *
 * @param leaseNanos how long to claim the item for, or 0 to remove it at once
 * @param waitNanos how long to wait if no item is ready
 * @param result makes the call's result from the item, or from nothing if the wait ran out
 */
record TakeRequest<T, R>(
    long leaseNanos,
    long waitNanos,
    Function<byte[], T> decode,
    Function<Optional<Claim<T>>, R> result) {}
