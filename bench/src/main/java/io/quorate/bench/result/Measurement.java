package io.quorate.bench.result;

import java.util.List;

/**
 * The figures of one system under one load.
 *
 * @param offeredPerSecond the fixed arrival rate, or 0 for a closed loop
 * @param roundTripMillis the delay that was added to a round trip on every link, or 0
 * @param percentiles of all repeats together
 * @param slowestShare the slowest client's operations, as a part of an equal share
 * @param nodeCpuMicros processor time for each operation, summed over the nodes; 0 if unknown
 * @param clientCpuMicros the same for the clients, the harness and the delay proxies
 */
public record Measurement(
    Scenario scenario,
    int clients,
    int inFlight,
    int offeredPerSecond,
    long roundTripMillis,
    Spread perSecond,
    Spread medianMillis,
    List<Percentile> percentiles,
    double slowestShare,
    double nodeCpuMicros,
    double clientCpuMicros,
    ErrorSummary errors,
    StateCheck check) {

  public static final List<Double> PERCENTILES = List.of(50.0, 75.0, 90.0, 99.0, 99.9, 100.0);

  /** A latency that so many percent of the operations stayed within. */
  public record Percentile(double percent, double millis) {}

  public double millisAt(double percent) {
    return percentiles.get(PERCENTILES.indexOf(percent)).millis();
  }

  /** The median latency in round trips. The links must have had a delay. */
  public double medianRoundTrips() {
    return medianMillis.median() / roundTripMillis;
  }

  public String title() {
    return scenario.title(clients, inFlight);
  }

  /** Whether it may be charted and compared: something was measured, and the state was right. */
  public boolean usable() {
    return check.passed() && perSecond.max() > 0;
  }
}
