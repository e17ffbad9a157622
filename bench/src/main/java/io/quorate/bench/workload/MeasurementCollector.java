package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.load.LoadGenerator;
import io.quorate.bench.load.LoadMeter;
import io.quorate.bench.load.LoadMeter.Window;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Measurement.Percentile;
import io.quorate.bench.result.Spread;
import io.quorate.bench.result.StateCheck;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Collects the figures of one load, which may run several times, into a {@link Measurement}. */
final class MeasurementCollector {
  private final Deployment deployment;
  private final LoadPlan plan;
  private final LoadMeter meter;
  private final List<Window> windows = new ArrayList<>();
  private Duration nodeTime = Duration.ZERO;
  private Duration clientTime = Duration.ZERO;

  MeasurementCollector(Deployment deployment, LoadPlan plan) {
    this.deployment = deployment;
    this.plan = plan;
    this.meter = new LoadMeter(plan.clients());
  }

  /**
   * Runs the job for a lead-in, and then for {@code count} measured windows.
   *
   * @param leadIn must take at least one window from the meter, which discards the operations that
   *     ended before the measurement
   */
  void run(Job job, Consumer<LoadMeter> leadIn, int count, Duration length) {
    try (LoadGenerator load = plan.start(job, meter)) {
      leadIn.accept(meter);
      nodeTime = nodeTime.minus(nodeCpu());
      clientTime = clientTime.minus(clientCpu());
      for (int i = 0; i < count; i++) {
        windows.add(meter.nextWindow(length));
      }
      nodeTime = nodeTime.plus(nodeCpu());
      clientTime = clientTime.plus(clientCpu());
    }
    deployment.nodes().ifPresent(NodeProcesses::checkAlive);
  }

  Measurement toMeasurement(StateCheck check) {
    Histogram all = new Histogram(windows.get(0).latencies());
    windows.forEach(window -> all.add(window.latencies()));
    return new Measurement(
        plan.scenario(),
        plan.clients(),
        plan.workers(),
        plan.rate(),
        deployment.nodes().map(nodes -> 2 * nodes.delay().toMillis()).orElse(0L),
        Spread.of(windows.stream().map(Window::perSecond).toList()),
        medians(windows),
        Measurement.PERCENTILES.stream().map(p -> new Percentile(p, millis(all, p))).toList(),
        slowestShare(windows, plan.clients()),
        microsEach(nodeTime, all.getTotalCount()),
        microsEach(clientTime, all.getTotalCount()),
        meter.errors(),
        check);
  }

  private Duration nodeCpu() {
    return deployment.nodes().map(NodeProcesses::cpuTime).orElse(Duration.ZERO);
  }

  private static Duration clientCpu() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
  }

  private static double microsEach(Duration time, long operations) {
    return operations == 0 ? 0 : time.toNanos() / 1e3 / operations;
  }

  /** A window in which nothing ended had latencies of at least its own length. */
  private static Spread medians(List<Window> windows) {
    return Spread.of(
        windows.stream()
            .map(w -> w.perSecond() > 0 ? millis(w.latencies(), 50) : w.nanos() / 1e6)
            .toList());
  }

  private static double millis(Histogram latencies, double percent) {
    return latencies.getValueAtPercentile(percent) / 1e6;
  }

  private static double slowestShare(List<Window> windows, int clients) {
    LongSummaryStatistics counts =
        IntStream.range(0, clients)
            .mapToLong(client -> windows.stream().mapToLong(w -> w.byClient().get(client)).sum())
            .summaryStatistics();
    return counts.getSum() == 0 ? 0 : counts.getMin() / counts.getAverage();
  }
}
