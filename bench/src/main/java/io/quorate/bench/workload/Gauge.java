package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.load.Load;
import io.quorate.bench.load.Meter;
import io.quorate.bench.load.Meter.Window;
import io.quorate.bench.result.Check;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Measurement.Percentile;
import io.quorate.bench.result.Spread;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Gathers the figures of one load, which may run several times. */
final class Gauge {
  private final Deployment deployment;
  private final Plan plan;
  private final Meter meter;
  private final List<Window> windows = new ArrayList<>();
  private Duration nodeTime = Duration.ZERO;
  private Duration ownTime = Duration.ZERO;

  Gauge(Deployment deployment, Plan plan) {
    this.deployment = deployment;
    this.plan = plan;
    this.meter = new Meter(plan.clients());
  }

  /**
   * Runs the job for a lead-in, and then for some windows that count.
   *
   * @param leadIn takes at least one window from the meter, and with it all that came before
   */
  void run(Job job, Consumer<Meter> leadIn, int count, Duration length) {
    try (Load load = plan.start(job, meter)) {
      leadIn.accept(meter);
      nodeTime = nodeTime.minus(nodeCpu());
      ownTime = ownTime.minus(ownCpu());
      for (int i = 0; i < count; i++) {
        windows.add(meter.next(length));
      }
      nodeTime = nodeTime.plus(nodeCpu());
      ownTime = ownTime.plus(ownCpu());
    }
    deployment.nodes().ifPresent(Nodes::checkAlive);
  }

  Measurement read(Check check) {
    Histogram all = new Histogram(windows.get(0).latencies());
    windows.forEach(window -> all.add(window.latencies()));
    return new Measurement(
        plan.scenario(),
        plan.clients(),
        plan.lanes(),
        plan.rate(),
        Spread.of(windows.stream().map(Window::perSecond).toList()),
        medians(windows),
        Measurement.PERCENTILES.stream().map(p -> new Percentile(p, millis(all, p))).toList(),
        slowestShare(windows, plan.clients()),
        microsEach(nodeTime, all.getTotalCount()),
        microsEach(ownTime, all.getTotalCount()),
        meter.errors(),
        check);
  }

  private Duration nodeCpu() {
    return deployment.nodes().map(Nodes::cpuTime).orElse(Duration.ZERO);
  }

  private static Duration ownCpu() {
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
