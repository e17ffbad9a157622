package io.quorate.bench.workload;

import io.quorate.bench.driver.Deployment;
import io.quorate.bench.result.Check;
import io.quorate.bench.result.Measurement;
import io.quorate.bench.result.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Warm updates and reads on the usual keys and on ten times as many, by turns. */
final class Scale {
  /**
   * In phases. A node flushes every 8 MiB and compacts every eight flushes, which at the default
   * phase takes about this long. So the lead-in clears away what the other side left, and the
   * measured part holds a whole cycle.
   */
  private static final int CYCLE = 4;

  private final Timing timing;
  private final Side few;
  private final Side many;

  private record Side(Job updating, Job reading, Gauge updates, Gauge reads) {
    /** One check serves both, since they share their keys. */
    List<Measurement> finish() {
      Check check = updating.check();
      return List.of(updates.read(check), reads.read(check));
    }
  }

  Scale(Deployment deployment, Fixture fixture, int lanes, Timing timing) {
    this.timing = timing;
    this.few = side(deployment, fixture, lanes, Scenario.FEW_UPDATES, Scenario.FEW_READS);
    this.many = side(deployment, fixture, lanes, Scenario.MANY_UPDATES, Scenario.MANY_READS);
  }

  /** The order is few, many, many, few, so that a steady drift favours neither. */
  List<Measurement> run() {
    for (int turns = 0; turns < timing.repeats(); turns += 2) {
      List.of(few, many, many, few).forEach(this::takeTurn);
    }
    return Stream.of(few, many).flatMap(side -> side.finish().stream()).toList();
  }

  private void takeTurn(Side side) {
    Duration phase = timing.phase();
    Duration cycle = phase.multipliedBy(CYCLE);
    side.updates().run(side.updating(), meter -> meter.next(cycle), 1, cycle);
    side.reads().run(side.reading(), meter -> meter.next(phase), 1, phase.multipliedBy(2));
  }

  private static Side side(
      Deployment deployment, Fixture fixture, int lanes, Scenario updating, Scenario reading) {
    Plan updates = new Plan(updating, 1, lanes, 0);
    Plan reads = new Plan(reading, 1, lanes, 0);
    return new Side(
        updates.open(fixture),
        reads.open(fixture),
        new Gauge(deployment, updates),
        new Gauge(deployment, reads));
  }
}
