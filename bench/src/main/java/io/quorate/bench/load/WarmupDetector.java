package io.quorate.bench.load;

import java.util.ArrayList;
import java.util.List;

/** Tells whether a measured rate has stopped rising. */
public final class WarmupDetector {
  private static final double TOLERANCE = 1.05;

  private final int span;
  private final List<Double> rates = new ArrayList<>();

  /** Compares the latest {@code span} rates with as many before them. */
  public WarmupDetector(int span) {
    this.span = span;
  }

  public void add(double rate) {
    rates.add(rate);
  }

  public boolean isSteady() {
    if (rates.size() < 2 * span) {
      return false;
    }
    double latest = sumFrom(rates.size() - span);
    return latest > 0 && latest <= TOLERANCE * sumFrom(rates.size() - 2 * span);
  }

  public List<Double> rates() {
    return List.copyOf(rates);
  }

  private double sumFrom(int first) {
    return rates.subList(first, first + span).stream().mapToDouble(rate -> rate).sum();
  }
}
