package io.quorate.construction.internal.loop;

/** A moving average of how long a majority takes to answer. Only timers depend on it. */
public final class RoundTripEstimator {
  /** In the steady state, the estimate counts for this many samples. */
  public static final int FULL_WEIGHT = 15;

  private final long minNanos;
  private long nanos;
  private int weight;

  /** The first guess counts for {@code weight} samples, so a low weight makes it fade sooner. */
  public RoundTripEstimator(long guessNanos, int weight, long minNanos) {
    this.nanos = guessNanos;
    this.weight = weight;
    this.minNanos = minNanos;
  }

  public long nanos() {
    return nanos;
  }

  public void addSample(long sampleNanos) {
    // An outage is not a round trip, so one sample can move the estimate only so far.
    long capped = Math.min(sampleNanos, 4 * nanos);
    nanos = Math.max(minNanos, (weight * nanos + capped) / (weight + 1));
    weight = Math.min(weight + 1, FULL_WEIGHT);
  }
}
