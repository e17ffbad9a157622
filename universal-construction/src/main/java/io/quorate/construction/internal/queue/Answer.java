package io.quorate.construction.internal.queue;

/**
 * What an operation on a queue returns.
 *
 * @param root the state that it left
 * @param madeChores whether it closed or doomed a segment, so that its caller is to tidy up
 */
public record Answer<R>(R result, Root root, boolean madeChores) {}
