package io.quorate.construction.internal.object;

/**
 * A lease as of one renewal. Whoever has seen an equal one for its whole length may end it.
 *
 * @param renewal a number that changes with every renewal
 */
public record TimedLease(long id, long renewal, long nanos) {}
