package io.quorate.bench.workload;

import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Draws ranks, counted from 0, from the Zipfian distribution that YCSB uses. */
final class Zipfian {
  private static final double EXPONENT = 0.99;

  private final double[] cumulative;

  Zipfian(int ranks) {
    cumulative = new double[ranks];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -EXPONENT));
    Arrays.parallelPrefix(cumulative, Double::sum);
  }

  int next(RandomGenerator random) {
    int at = Arrays.binarySearch(cumulative, random.nextDouble(cumulative[cumulative.length - 1]));
    return at >= 0 ? at : -at - 1;
  }
}
