package io.quorate.client.internal.queue;

import io.quorate.client.FifoQueue.Claim;
import java.util.Optional;
import java.util.function.Function;

/**
 * What a consumer asks for.
 *
 * @param leaseNanos 0 to remove the item at once
 * @param result makes the call's result of what it got
 */
public record TakeRequest<T, R>(
    long leaseNanos,
    long waitNanos,
    Function<byte[], T> decode,
    Function<Optional<Claim<T>>, R> result) {}
