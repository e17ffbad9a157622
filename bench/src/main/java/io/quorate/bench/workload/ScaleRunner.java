package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Scenario;
import io.quorate.bench.result.StateCheck;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Runs the scale workload: warm updates and reads on the usual keys and on ten times as many, by
 * turns.
 */
final class ScaleRunner {
  /**
   * The length of a node's compaction cycle. A node flushes every 8 MiB and compacts every eight
   * flushes, which takes about this many phases of 1.5 s. So a lead-in of this length clears away
   * what the other set of keys left, and a measurement of it holds a whole cycle.
   */
  private static final int COMPACTION_CYCLE_PHASES = 4;

  private final WorkloadTiming timing;
  private final KeySetLoads few;
  private final KeySetLoads many;

  private record KeySetLoads(
      Job updating, Job reading, MeasurementCollector updates, MeasurementCollector reads) {
    /** One check serves for the updates and the reads, since they share their keys. */
    List<Measurement> finish() {
      StateCheck check = updating.check();
      return List.of(updates.toMeasurement(check), reads.toMeasurement(check));
    }
  }

  ScaleRunner(Deployment deployment, WorkloadFixture fixture, int workers, WorkloadTiming timing) {
    this.timing = timing;
    this.few = loads(deployment, fixture, workers, Scenario.FEW_UPDATES, Scenario.FEW_READS);
    this.many = loads(deployment, fixture, workers, Scenario.MANY_UPDATES, Scenario.MANY_READS);
  }

  /** The order is few, many, many, few, so that a steady drift favours neither. */
  List<Measurement> run() {
    for (int turns = 0; turns < timing.repeats(); turns += 2) {
      List.of(few, many, many, few).forEach(this::takeTurn);
    }
    return Stream.of(few, many).flatMap(loads -> loads.finish().stream()).toList();
  }

  private void takeTurn(KeySetLoads loads) {
    Duration phase = timing.phase();
    Duration cycle = phase.multipliedBy(COMPACTION_CYCLE_PHASES);
    loads.updates().run(loads.updating(), meter -> meter.nextWindow(cycle), 1, cycle);
    loads.reads().run(loads.reading(), meter -> meter.nextWindow(phase), 1, phase.multipliedBy(2));
  }

  private static KeySetLoads loads(
      Deployment deployment,
      WorkloadFixture fixture,
      int workers,
      Scenario updating,
      Scenario reading) {
    LoadPlan updates = new LoadPlan(updating, 1, workers, 0);
    LoadPlan reads = new LoadPlan(reading, 1, workers, 0);
    return new KeySetLoads(
        updates.open(fixture),
        reads.open(fixture),
        new MeasurementCollector(deployment, updates),
        new MeasurementCollector(deployment, reads));
  }
}
