package io.quorate.bench.result;

/**
 * Calls that failed or timed out.
 *
 * @param first the first one's cause, or empty
 */
public record Errors(long count, String first) {}
