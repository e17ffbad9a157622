package io.quorate.construction.internal.type.queue;

/**
 * What a command on a queue returns.
 *
 * @param root the state that it left
 * @param addedSegmentWork whether it left a segment to be sealed or deleted, which is then its
 *     caller's job
 */
public record QueueResult<R>(R result, QueueState root, boolean addedSegmentWork) {}
