package io.quorate.bench.workload;

import io.quorate.bench.driver.BoundedWaits;
import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.NodeProcesses;
import io.quorate.bench.load.FaultTimeline;
import io.quorate.bench.load.LoadGenerator;
import io.quorate.bench.result.FaultTrial;
import io.quorate.bench.result.FaultTrial.Fault;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;

/**
 * Kills or freezes one node at a time while many clients update shared keys, and measures how long
 * the updates stop.
 */
public final class FaultRunner {
  private static final int KEYS = 256;
  private static final int CLIENTS = WorkloadSizes.HEADLINE_CLIENTS;
  private static final Duration RECOVERY_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration LONGEST_PHASE = Duration.ofSeconds(20);

  private final Deployment deployment;
  private final NodeProcesses nodes;
  private final Duration phase;
  private final TrackedKeys keys;
  private Runnable repair = () -> {};

  public FaultRunner(Deployment deployment, WorkloadTiming timing) {
    this.deployment = deployment;
    this.nodes = deployment.nodes().orElseThrow();
    this.phase = phase(timing);
    try (Driver client = deployment.connect(0)) {
      this.keys = TrackedKeys.create(client, deployment.keyPrefix() + "f", KEYS);
    }
  }

  /**
   * Runs one trial on the chosen node, or else on the leader, or else on the first node. The node
   * stays down until the next trial begins, unless the load did not recover.
   */
  public FaultTrial run(Fault fault, OptionalInt chosen) {
    repairNow();
    int node = chosen.orElseGet(() -> deployment.leader().orElse(0));
    try (WorkloadFixture fixture =
        new WorkloadFixture(deployment, ordinal -> deployment.connectWithFailover(node), KEYS)) {
      Job job = KeyJob.sharedUpdates(keys, fixture.clients(CLIENTS));
      // The first phase is not recorded: the clients are new, and a node may have just come back.
      FaultTimeline timeline = new FaultTimeline(System.nanoTime() + phase.toNanos());
      boolean wasLeader;
      boolean recovered;
      Duration pause;
      List<Double> rates;
      try (LoadGenerator load = LoadGenerator.closedLoop(job, CLIENTS, timeline)) {
        BoundedWaits.sleep(phase.multipliedBy(2));
        wasLeader = deployment.leader().equals(OptionalInt.of(node));
        timeline.markFault(System.nanoTime());
        inject(fault, node);
        BoundedWaits.sleep(phase);
        Duration stableFor = phase.dividedBy(2);
        recovered =
            BoundedWaits.until(
                RECOVERY_TIMEOUT, () -> timeline.hasRecovered(System.nanoTime(), stableFor));
        pause = timeline.longestPause(System.nanoTime());
        rates = timeline.perSecond(System.nanoTime());
      }
      nodes.checkAlive();
      if (!recovered) {
        repairNow();
      }
      return new FaultTrial(
          fault,
          NodeProcesses.name(node),
          wasLeader,
          millis(pause),
          millis(timeline.usualPause()),
          millis(timeline.slowestCall()),
          recovered,
          millis(FaultTimeline.STEP),
          millis(timeline.faultTime()),
          rates,
          timeline.errors(),
          job.check());
    }
  }

  private void inject(Fault fault, int node) {
    if (fault == Fault.KILL) {
      nodes.kill(node);
      repair = () -> nodes.restart(node);
    } else {
      nodes.freeze(node);
      repair = () -> nodes.thaw(node);
    }
  }

  private void repairNow() {
    repair.run();
    repair = () -> {};
  }

  /**
   * The length of a trial's phases, which is limited so that a {@link FaultTimeline} holds them.
   */
  static Duration phase(WorkloadTiming timing) {
    return timing.phase().compareTo(LONGEST_PHASE) < 0 ? timing.phase() : LONGEST_PHASE;
  }

  static double millis(Duration time) {
    return time.toNanos() / 1e6;
  }
}
