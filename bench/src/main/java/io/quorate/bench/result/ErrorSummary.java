package io.quorate.bench.result;

/**
 * How many calls failed or timed out.
 *
 * @param first the first one's cause, or empty
 */
public record ErrorSummary(long count, String first) {}
