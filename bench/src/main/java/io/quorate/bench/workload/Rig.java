package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.load.Load;
import io.quorate.bench.load.Meter;
import io.quorate.bench.load.Steadiness;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.SystemResult.WarmUp;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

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
    try {
      plans.forEach(plan -> jobs.put(plan, plan.open(fixture)));
      return goRound(jobs);
    } finally {
      jobs.values().forEach(Job::close);
    }
  }

  private WarmUp goRound(Map<Plan, Job> jobs) {
    Duration slice = timing.warmUp().dividedBy((long) WARM_UP_ROUNDS * jobs.size());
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
      steadiness.add(Math.expm1(logs / jobs.size()));
      spent = Duration.ofNanos(System.nanoTime() - start);
    } while (spent.multipliedBy(steadiness.isReached() ? 2 : 1).compareTo(timing.warmUp()) < 0);
    return new WarmUp(spent.toMillis() / 1e3, steadiness.isReached(), steadiness.rates());
  }

  public Measurement measure(Plan plan) {
    try (Job job = plan.open(fixture)) {
      Gauge gauge = new Gauge(deployment, plan);
      gauge.run(job, meter -> settle(plan, meter), timing.repeats(), timing.phase());
      return gauge.read(job.check());
    }
  }

  /** Warm updates and reads, on the usual keys and on ten times as many. */
  public List<Measurement> measureScale(int lanes) {
    return new Scale(deployment, fixture, lanes, timing).run();
  }

  @Override
  public void close() {
    fixture.close();
  }

  private void settle(Plan plan, Meter meter) {
    if (plan.scenario() == Scenario.LOCKS) {
      // All contenders begin at once, and few turns end until they have formed a line.
      meter.next(timing.phase().multipliedBy(2));
    }
    Steadiness steadiness = new Steadiness(1);
    for (int i = 0; i < MAX_SETTLING_WINDOWS && !steadiness.isReached(); i++) {
      steadiness.add(meter.next(timing.phase().dividedBy(4)).perSecond());
    }
  }
}
