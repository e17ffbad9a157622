package io.quorate.construction.internal.type.queue;

/**
 * What an operation on a queue returns.
 *
 * @param root the state that it left
 * @param addedSegmentWork whether it closed or doomed a segment, so that its caller is to tidy up
 */
public record QueueResult<R>(R result, QueueState root, boolean addedSegmentWork) {}
