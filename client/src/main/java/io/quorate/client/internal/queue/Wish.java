package io.quorate.client.internal.queue;

import java.util.function.Function;
import java.util.Optional;

import io.quorate.client.FifoQueue.Claim;

/**
 * What a consumer asks for.
 *
 * @param leaseNanos 0 to remove the item at once
 * @param result makes the call's result of what it got
 */
public record Wish<T, R>(
    long leaseNanos,
    long waitNanos,
    Function<byte[], T> decode,
    Function<Optional<Claim<T>>, R> result) {}
