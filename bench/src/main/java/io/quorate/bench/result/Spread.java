package io.quorate.bench.result;

import java.util.List;

/** The median and the range of a figure that was measured several times. */
public record Spread(double median, double min, double max, List<Double> samples) {
  public static Spread of(List<Double> samples) {
    List<Double> sorted = samples.stream().sorted().toList();
    int n = sorted.size();
    double median = (sorted.get((n - 1) / 2) + sorted.get(n / 2)) / 2;
    return new Spread(median, sorted.get(0), sorted.get(n - 1), List.copyOf(samples));
  }
}
