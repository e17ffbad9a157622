package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.load.Load;
import io.quorate.bench.load.Meter;
import io.quorate.bench.load.Meter.Window;
import io.quorate.bench.load.Steadiness;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Measurement.Percentile;
import io.quorate.bench.result.Spread;
import io.quorate.bench.result.SystemResult.WarmUp;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Warms one running system up, and measures it under one load after another. */
public final class Rig implements AutoCloseable {
  private static final int WARM_UP_ROUNDS = 12;
  private static final int MAX_SETTLING_WINDOWS = 6;

  private final Deployment deployment;
  private final Timing timing;
  private final Fixture fixture;

  public Rig(Deployment deployment, int keys, Timing timing) {
    this.deployment = deployment;
    this.timing = timing;
    this.fixture = new Fixture(deployment, keys);
  }

  /** Goes round the loads, so that the JIT compilers see all the paths that will be measured. */
  public WarmUp warmUp(List<Plan> plans) {
    Map<Plan, Job> jobs = new LinkedHashMap<>();
    plans.forEach(plan -> jobs.put(plan, plan.open(fixture)));
    Duration slice = timing.warmUp().dividedBy((long) WARM_UP_ROUNDS * plans.size());
    Steadiness steadiness = new Steadiness(2);
    long start = System.nanoTime();
    Duration spent;
    do {
      double logs = 0;
      for (Map.Entry<Plan, Job> entry : jobs.entrySet()) {
        Meter meter = new Meter(1);
        // At a fixed rate a JVM would take minutes to compile its hot paths.
        try (Load load = Load.closed(entry.getValue(), entry.getKey().lanes(), meter)) {
          logs += Math.log1p(meter.next(slice).perSecond());
        }
      }
      steadiness.add(Math.expm1(logs / plans.size()));
      spent = Duration.ofNanos(System.nanoTime() - start);
    } while (spent.multipliedBy(steadiness.isReached() ? 2 : 1).compareTo(timing.warmUp()) < 0);
    return new WarmUp(spent.toMillis() / 1e3, steadiness.isReached(), steadiness.rates());
  }

  public Measurement measure(Plan plan) {
    Job job = plan.open(fixture);
    Meter meter = new Meter(plan.clients());
    List<Window> windows = new ArrayList<>();
    Duration nodeCpu;
    Duration ownCpu;
    try (Load load = plan.start(job, meter)) {
      settle(meter);
      nodeCpu = nodeCpu().negated();
      ownCpu = ownCpu().negated();
      while (windows.size() < timing.repeats()) {
        windows.add(meter.next(timing.phase()));
      }
      nodeCpu = nodeCpu.plus(nodeCpu());
      ownCpu = ownCpu.plus(ownCpu());
    }
    deployment.nodes().ifPresent(Nodes::checkAlive);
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
        microsEach(nodeCpu, all.getTotalCount()),
        microsEach(ownCpu, all.getTotalCount()),
        meter.errors(),
        job.check());
  }

  @Override
  public void close() {
    fixture.close();
  }

  private void settle(Meter meter) {
    Steadiness steadiness = new Steadiness(1);
    for (int i = 0; i < MAX_SETTLING_WINDOWS && !steadiness.isReached(); i++) {
      steadiness.add(meter.next(timing.phase().dividedBy(4)).perSecond());
    }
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
