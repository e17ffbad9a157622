package io.quorate.construction.internal.object;

import java.util.Arrays;

/**
 * A lease as of one renewal. Whoever has seen an equal one for its whole length may end it.
 *
 * @param renewal a number that changes with every renewal
 */
public record TimedLease(long id, long renewal, long nanos) implements Comparable<TimedLease> {
  /** Callers choose these numbers. With an order, a hash table stays fast even if they collide. */
  @Override
  public int compareTo(TimedLease other) {
    return Arrays.compare(
        new long[] {id, renewal, nanos}, new long[] {other.id, other.renewal, other.nanos});
  }
}
