package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.driver.Driver;
import io.quorate.bench.driver.Nodes;
import io.quorate.bench.driver.Waits;
import io.quorate.bench.load.Load;
import io.quorate.bench.load.Timeline;
import io.quorate.bench.result.Trial;
import io.quorate.bench.result.Trial.Fault;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;

/** Kills or freezes one node at a time under updates, and measures how long they stop. */
public final class Faults {
  private static final int KEYS = 256;
  private static final int LANES = 16;
  private static final Duration RECOVERY_PATIENCE = Duration.ofSeconds(30);
  private static final Duration LONGEST_PHASE = Duration.ofSeconds(20);

  private final Deployment deployment;
  private final Nodes nodes;
  private final Duration phase;
  private final Keys keys;
  private Runnable repair = () -> {};

  public Faults(Deployment deployment, Timing timing) {
    this.deployment = deployment;
    this.nodes = deployment.nodes().orElseThrow();
    this.phase = timing.phase().compareTo(LONGEST_PHASE) < 0 ? timing.phase() : LONGEST_PHASE;
    try (Driver client = deployment.connect(0)) {
      this.keys = Keys.create(client, deployment.prefix() + "f", KEYS);
    }
  }

  /** Strikes the given node, or else the leader, or else the first. The next trial repairs it. */
  public Trial run(Fault fault, OptionalInt chosen) {
    repairNow();
    int node = chosen.orElseGet(() -> deployment.leader().orElse(0));
    try (Driver client = deployment.connectWithFailover(node)) {
      Fixture.awaitAnswer(client, deployment);
      Job job = KeyJob.updates(keys, client, LANES);
      // The first phase is not recorded: the client is new, and a node may have just come back.
      Timeline timeline = new Timeline(System.nanoTime() + phase.toNanos());
      boolean wasLeader;
      boolean recovered;
      Duration pause;
      List<Double> rates;
      try (Load load = Load.closed(job, LANES, timeline)) {
        Waits.sleep(phase.multipliedBy(2));
        wasLeader = deployment.leader().equals(OptionalInt.of(node));
        timeline.strike(System.nanoTime());
        strike(fault, node);
        Waits.sleep(phase);
        Duration calm = phase.dividedBy(2);
        recovered =
            Waits.until(RECOVERY_PATIENCE, () -> timeline.hasRecovered(System.nanoTime(), calm));
        pause = timeline.longestPause(System.nanoTime());
        rates = timeline.perSecond(System.nanoTime());
      }
      nodes.checkAlive();
      if (!recovered) {
        repairNow();
      }
      return new Trial(
          fault,
          Nodes.name(node),
          wasLeader,
          millis(pause),
          millis(timeline.usualPause()),
          millis(timeline.slowestCall()),
          recovered,
          millis(Timeline.STEP),
          millis(timeline.faultTime()),
          rates,
          timeline.errors(),
          job.check());
    }
  }

  private void strike(Fault fault, int node) {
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

  private static double millis(Duration time) {
    return time.toNanos() / 1e6;
  }
}
