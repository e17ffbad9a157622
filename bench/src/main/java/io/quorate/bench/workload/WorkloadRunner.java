package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.load.LoadGenerator;
import io.quorate.bench.load.LoadMeter;
import io.quorate.bench.load.WarmupDetector;
import io.quorate.bench.result.BackupTrial;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.SystemResult.WarmUp;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Warms one running system up, and measures it under one load after another. */
public final class WorkloadRunner implements AutoCloseable {
  private static final int WARM_UP_ROUNDS = 12;
  private static final int MAX_SETTLING_WINDOWS = 6;

  private final Deployment deployment;
  private final WorkloadTiming timing;
  private final WorkloadFixture fixture;

  public WorkloadRunner(Deployment deployment, int keys, WorkloadTiming timing) {
    this.deployment = deployment;
    this.timing = timing;
    this.fixture = new WorkloadFixture(deployment, deployment::connect, keys);
  }

  /**
   * Runs the loads in rounds, so that the JIT compilers see all the paths that will be measured.
   */
  public WarmUp warmUp(List<LoadPlan> plans) {
    Map<LoadPlan, Job> jobs = new LinkedHashMap<>();
    try {
      plans.forEach(plan -> jobs.put(plan, plan.open(fixture)));
      return warmUpInRounds(jobs);
    } finally {
      jobs.values().forEach(Job::close);
    }
  }

  private WarmUp warmUpInRounds(Map<LoadPlan, Job> jobs) {
    WarmupDetector detector = new WarmupDetector(2);
    long start = System.nanoTime();
    Duration spent = Duration.ZERO;
    // A steady rate does not end the warm-up, since a rate can stay level while the compilers still
    // have work queued. The detector only tells the report whether the time was too short.
    for (long rounds = WARM_UP_ROUNDS;
        rounds > 0 && spent.compareTo(timing.warmUp()) < 0;
        rounds--) {
      Duration slice = timing.warmUp().minus(spent).dividedBy(rounds * jobs.size());
      double logs = 0;
      for (Map.Entry<LoadPlan, Job> entry : jobs.entrySet()) {
        LoadMeter meter = new LoadMeter(1);
        // The warm-up always uses a closed loop. At a fixed rate a JVM would take minutes to
        // compile its hot paths.
        try (LoadGenerator load =
            LoadGenerator.closedLoop(entry.getValue(), entry.getKey().workers(), meter)) {
          logs += Math.log1p(meter.nextWindow(slice).perSecond());
        }
      }
      detector.add(Math.expm1(logs / jobs.size()));
      spent = Duration.ofNanos(System.nanoTime() - start);
    }
    return new WarmUp(spent.toMillis() / 1e3, detector.isSteady(), detector.rates());
  }

  public Measurement measure(LoadPlan plan) {
    try (Job job = plan.open(fixture)) {
      MeasurementCollector gauge = new MeasurementCollector(deployment, plan);
      gauge.run(job, meter -> awaitSteadyRate(plan, meter), timing.repeats(), phase(plan));
      return gauge.toMeasurement(job.check());
    }
  }

  /** Measures warm updates and reads, on the usual keys and on ten times as many. */
  public List<Measurement> measureScale(int workers) {
    return new ScaleRunner(deployment, fixture, workers, timing).run();
  }

  public BackupTrial measureBackup() {
    return BackupRunner.run(fixture, timing);
  }

  @Override
  public void close() {
    fixture.close();
  }

  /** Where no link is slow, half a phase holds enough lone calls for their median. */
  private Duration phase(LoadPlan plan) {
    boolean fastLinks = deployment.nodes().filter(nodes -> nodes.delay().isZero()).isPresent();
    return plan.scenario().isOneAtATime() && fastLinks
        ? timing.phase().dividedBy(2)
        : timing.phase();
  }

  private void awaitSteadyRate(LoadPlan plan, LoadMeter meter) {
    if (plan.scenario() == Scenario.LOCKS && plan.clients() > 1) {
      // All contenders begin at once, and few turns end until they have formed a queue.
      meter.nextWindow(timing.phase().multipliedBy(2));
    }
    WarmupDetector detector = new WarmupDetector(1);
    for (int i = 0; i < MAX_SETTLING_WINDOWS && !detector.isSteady(); i++) {
      detector.add(meter.nextWindow(phase(plan).dividedBy(4)).perSecond());
    }
  }
}
